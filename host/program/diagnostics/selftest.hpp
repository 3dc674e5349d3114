#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ringmarch/engine.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

struct Candidate {
    std::string name;
    std::unique_ptr<Engine> engine;
};

/// The CPU engine on every vector target of this machine, and both kernels on every usable GPU.
std::vector<Candidate> engines_of_this_machine(const Sink& write);

/// Compares the candidates with the reference, trial by trial, and writes a line for each. True if all agree.
bool selftest(const std::vector<Candidate>& candidates, const Sink& write);

}  // namespace ringmarch::detail
