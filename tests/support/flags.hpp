#pragma once

#include "commands/arguments.hpp"
#include "ringmarch/error.hpp"

namespace ringmarch {

/// The call, with a bad parameter spelled as the program spells it.
template <class Call>
auto as_the_program_says(Call call) {
    return [call] {
        try {
            call();
        } catch (const ParameterError& error) {
            throw InputError(detail::with_flags(error));
        }
    };
}

}  // namespace ringmarch
