#include "cli/commands.hpp"

#include "options/config_file.hpp"
#include "system/console.hpp"
#include "system/interrupt.hpp"

namespace ringmarch::detail {

Settings Arguments::with_config() const {
    Settings settings = operands.empty() ? Settings{} : read_config(operands.front());
    if (!operands.empty() && settings.all().empty()) tell("warning: " + operands.front() + " sets nothing");
    settings.override_with(flags);
    return settings;
}

void show_report(const Report& report, Format format) {
    write_report(report, format, print);
    flush_output();
    for (const std::string& warning : warnings_about(report)) tell("warning: " + warning);
}

int explain_failure(const std::exception& error) {
    if (dynamic_cast<const Interrupted*>(&error) != nullptr) {
        tell(error.what());
        return interrupted_status;
    }
    tell(std::string("error: ") +
         (dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what()));
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
}

}  // namespace ringmarch::detail
