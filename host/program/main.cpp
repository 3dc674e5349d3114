#include "commands/commands.hpp"
#include "terminal/console.hpp"
#include "terminal/interrupt.hpp"
#include "terminal/messages.hpp"

int main(int argc, char** argv) {
    using namespace ringmarch::detail;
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
