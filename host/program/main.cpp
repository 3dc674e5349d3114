#include "commands/commands.hpp"

int main(int argc, char** argv) { return ringmarch::detail::run_program(argc, argv); }
