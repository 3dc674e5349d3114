#pragma once

#include "engines/fleet.hpp"
#include "ptxsim/machine.hpp"
#include "support/experiments.hpp"

namespace ringmarch::detail {

using ptxsim::machine;

/// For tests on machines that only the interpreter can stage.
class StagedNode : public testing::Test {
  protected:
    void TearDown() override { machine() = ptxsim::described_machine(); }

    static void install_gpus(std::uint8_t count) {
        machine().devices.clear();
        for (std::uint8_t slot = 0; slot < count; ++slot) machine().devices.push_back({.slot = slot});
    }
    static std::unique_ptr<Engine> engine_with(GpuKernel kernel) {
        return std::move(make_cuda_engines({0, kernel, 1}).front());
    }
    static Fleet fleet_of(Backend backend, std::vector<int> devices = {}, int rank = 0, int ranks = 1) {
        return make_fleet({{backend, 1, std::move(devices), GpuKernel::automatic, ""}, 2, rank, ranks});
    }

    Point point = erratic_point(12, 3, Density{0.3}, 0.1);
    std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
};

}  // namespace ringmarch::detail
