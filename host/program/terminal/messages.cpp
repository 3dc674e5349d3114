#include "terminal/messages.hpp"

#include "options/flags.hpp"
#include "ringmarch/error.hpp"
#include "terminal/console.hpp"
#include "terminal/interrupt.hpp"

namespace ringmarch::detail {

void tell_warning(const Message& message) { tell("warning: " + with_flags(message)); }

void tell_warnings(const std::vector<Warning>& warnings) {
    for (const Warning& warning : warnings) tell_warning(warning.message);
}

int explain_failure(const std::exception& error) {
    if (dynamic_cast<const Interrupted*>(&error) != nullptr) {
        tell(error.what());
        return interrupted_status;
    }
    tell("error: " + with_flags(error));
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
}

}  // namespace ringmarch::detail
