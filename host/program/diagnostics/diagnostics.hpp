#pragma once

/// What this machine has, and whether its engines agree with the reference.

#include "ringmarch/hardware.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// The version, the stream, the store format, the CUDA architectures, MPI and the compiler.
Json build_facts();

/// The processor, its vector targets, the driver and each GPU, or why there is none.
Json machine_facts();

std::string facts_text(const Json& facts);

// Checks of what a GPU does only with many trials: all its streams at once, each with several points in a launch,
// runners that take one trial after another, and trials that are parked every few steps.
// Each compares every trial's result, the controls and the observables. It throws at the first difference, and returns
// the number of trials.

/// Against the reference, with arenas of many shapes. Each stream has one block, so that a few trials refill it.
std::uint64_t check_sweeps_on_few_blocks(int device, GpuKernel kernel);

/// Against the CPU engine, with several trials for every runner of the GPU, however large that is.
std::uint64_t check_sweeps_on_all_blocks(int device, GpuKernel kernel);

struct Candidate {
    std::string name;
    std::unique_ptr<Engine> engine;
    /// What only this kind of engine needs. It throws at a difference, and returns words for what it compared.
    std::function<std::string()> further_check{};
};

struct Candidates {
    std::vector<Candidate> engines;
    std::vector<std::string> gpu_problems;  ///< Why a GPU is not among them, or why there is none.
    bool lacks_a_gpu = false;               ///< One that was asked for.
};

/// The CPU engine on every vector target of this machine, and both kernels on every usable GPU.
/// The backend, the devices and the kernel of `hardware` narrow that down.
Candidates candidates_on(const Hardware& hardware);

struct Finding {
    std::string engine;
    bool passed;
    std::string detail;  ///< What was compared, or the first difference.
};

/// Compares the candidates with the reference, trial by trial, and reports on each as soon as it is done.
void selftest(const std::vector<Candidate>& candidates, const std::function<void(const Finding&)>& report);

}  // namespace ringmarch::detail
