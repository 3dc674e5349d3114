#include <gtest/gtest.h>

#include "ptxsim/tests/run_ptx.hpp"

namespace ptxsim {
namespace {

void expect_fault(const std::string& body, const std::string& words) {
    EXPECT_EXIT(run_ptx(body, std::vector<Operands>(64)), testing::ExitedWithCode(fault_status), words) << body;
}

TEST(PtxFaultDeathTest, WhatItDoesNotKnowIsAFaultEvenIfItNeverRuns) {
    expect_fault("@%p fns.b32 %d, %a, %b, %c;", "unknown instruction");
    expect_fault("add.sat.s32 %d, %a, %b;", "unknown instruction");
    expect_fault("add.cc.u32 %d, %a, %b;", "unknown instruction");
    expect_fault("add.f32 %d, %a, %b;", "floating point");
    expect_fault("bar.sync 1;", "named barriers");
    expect_fault("mov.u32 %d, %smid;", "unknown special register");
}

TEST(PtxFaultDeathTest, BadAccesses) {
    expect_fault("ld.global.u32 %d, [%place+32];", "out-of-bounds.*\n.*thread 63");
    expect_fault("ld.shared.u32 %d, [memory+1024];", "out-of-bounds");
    expect_fault("ld.shared.v2.u32 {%a, %b}, [%own];", "misaligned");
}

TEST(PtxFaultDeathTest, Races) {
    expect_fault("st.shared.u32 [%own], %thread; ld.shared.u32 %d, [memory+4];", "race");
    expect_fault("st.shared.u32 [%own], %thread; bar.warp.sync -1; ld.shared.u32 %d, [memory+4];", "race");
    expect_fault("ld.shared.u32 %d, [memory+4]; st.shared.u32 [%own], %thread;", "race");
    expect_fault("st.volatile.shared.u32 [memory], %thread;", "race");
}

TEST(PtxFaultDeathTest, ThreadsThatDoNotMeet) {
    expect_fault("setp.lt.u32 %q, %thread, 32; @%q bra other; bar.sync 0; bra done; other: bar.sync 0; done:",
                 "different barriers");
    expect_fault("setp.lt.u32 %q, %thread, 5; @%q bra other; bar.sync 0; bra done; other: bar.warp.sync -1; done:",
                 "deadlock");
    expect_fault("shfl.sync.idx.b32 %d, %a, 0, 31, 1;", "member mask");
}

}  // namespace
}  // namespace ptxsim
