#include "commands/commands.hpp"
#include "terminal/console.hpp"
#include "terminal/interrupt.hpp"
#include "terminal/messages.hpp"

namespace ringmarch::detail {

int run_program(int argc, char** argv) {
    reserve_standard_streams();
    handle_signals();
    try {
        run_command_line(argc, argv);
        flush_output();
        return 0;
    } catch (const std::exception& error) {
        return explain_failure(error);
    }
}

}  // namespace ringmarch::detail
