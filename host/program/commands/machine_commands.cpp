#include "commands/commands.hpp"
#include "diagnostics/machine.hpp"
#include "diagnostics/selftest.hpp"
#include "terminal/console.hpp"

namespace ringmarch::detail {

void selftest_command(const Arguments& /*arguments*/) {
    if (!selftest(engines_of_this_machine(print), print))
        throw std::runtime_error("the selftest failed; do not trust the engines that it names");
}

void devices_command(const Arguments& /*arguments*/) { print(facts_text(machine_facts())); }

}  // namespace ringmarch::detail
