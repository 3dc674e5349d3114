// Instructions that threads execute together, against their definitions in the PTX manual.

#include <gtest/gtest.h>

#include <functional>

#include "ptxsim/tests/run_ptx.hpp"

namespace ptxsim {
namespace {

/// Two warps, in which thread t has 100 + t in %a.
void expect_each(const std::string& body, const std::function<u64(u32)>& result_of) {
    std::vector<Operands> threads(64);
    for (u32 thread = 0; thread < threads.size(); ++thread) threads[thread].a = 100 + thread;
    for (u32 thread = 0; const Operands& one : run_ptx(body, threads)) {
        ASSERT_EQ(one.result, result_of(thread)) << body << " in thread " << thread;
        ++thread;
    }
}

TEST(PtxMeetings, Shuffles) {
    expect_each("add.u32 %b, %thread, 37; shfl.sync.idx.b32 %d|%q, %a, %b, 31, -1;",
                [](u32 thread) { return 100 + thread / 32 * 32 + (thread + 5) % 32; });
    expect_each("shfl.sync.idx.b32 %d, %a, 3, 0x181F, -1;", [](u32 thread) { return 100 + thread / 8 * 8 + 3; });
    expect_each("shfl.sync.up.b32 %d, %a, 4, 0, -1;",
                [](u32 thread) { return 100 + thread - (thread % 32 >= 4 ? 4 : 0); });
    expect_each("shfl.sync.down.b32 %b|%p, %a, 4, 31, -1;", [](u32 thread) { return thread % 32 < 28; });
    expect_each("shfl.sync.bfly.b32 %d, %a, 5, 31, -1;", [](u32 thread) { return 100 + (thread ^ 5); });
}

TEST(PtxMeetings, Votes) {
    const std::string first_forty = "setp.lt.u32 %q, %thread, 40; ";
    expect_each(first_forty + "vote.sync.ballot.b32 %d, %q, -1;", [](u32 thread) { return thread < 32 ? ~0U : 0xFF; });
    expect_each(first_forty + "vote.sync.all.pred %p, %q, -1;", [](u32 thread) { return thread < 32; });
    expect_each(first_forty + "vote.sync.any.pred %p, !%q, -1;", [](u32 thread) { return thread >= 32; });
    expect_each(first_forty + "bar.red.popc.u32 %d, 0, %q;", [](u32) { return 40; });
    expect_each(first_forty + "bar.red.and.pred %p, 0, %q;", [](u32) { return false; });
    expect_each("setp.eq.u32 %q, %thread, 63; bar.red.or.pred %p, 0, %q;", [](u32) { return true; });
    expect_each("setp.eq.u32 %q, %thread, 64; bar.red.or.pred %p, 0, %q;", [](u32) { return false; });
}

TEST(PtxMeetings, ReducesAndMatches) {
    expect_each("redux.sync.max.u32 %d, %a, -1;", [](u32 thread) { return 100 + thread / 32 * 32 + 31; });
    expect_each("and.b32 %a, %a, 1; match.any.sync.b32 %d, %a, -1;",
                [](u32 thread) { return 0x55555555U << thread % 2; });
}

TEST(PtxMeetings, BranchesRejoin) {
    expect_each(
        "setp.lt.u32 %q, %thread, 3; @%q bra few; activemask.b32 %b; bra done; few: activemask.b32 %b; "
        "done: activemask.b32 %c; xor.b32 %d, %b, %c;",
        [](u32 thread) { return thread < 3    ? ~7U
                                : thread < 32 ? 7U
                                              : 0U; });
}

TEST(PtxMeetings, BarriersOrderSharedMemory) {
    const std::string from_other =
        " mov.u32 %b, memory; xor.b32 %c, %thread, %c; mad.lo.u32 %b, %c, 4, %b; ld.shared.u32 %d, [%b];";
    expect_each("st.shared.u32 [%own], %a; bar.sync 0; mov.u32 %c, 33;" + from_other,
                [](u32 thread) { return 100 + (thread ^ 33); });
    expect_each("st.shared.u32 [%own], %a; bar.warp.sync -1; mov.u32 %c, 1;" + from_other,
                [](u32 thread) { return 100 + (thread ^ 1); });
    expect_each("st.volatile.shared.u32 [memory], 7; bar.sync 0; ld.shared.u32 %d, [memory];", [](u32) { return 7; });
    expect_each(
        "st.shared.u32 [memory], 0; bar.sync 0; atom.shared.add.u32 %b, [memory], 2; bar.sync 0; "
        "ld.shared.u32 %d, [memory];",
        [](u32) { return 128; });
}

/// Block 1 waits for block 0, and counts how often it looks. The work is a few turns' worth.
TEST(PtxMeetings, ABlockThatWaitsForAnotherGivesUpItsTurn) {
    const std::string body = R"(
        mov.u32 %c, %ctaid.x; setp.eq.u32 %q, %c, 0; @%q bra work;
        look: add.u32 %d, %d, 1; ld.relaxed.gpu.u32 %b, [%place+8]; setp.eq.u32 %q, %b, 0; @%q bra look;
        bra done;
        work: add.u32 %c, %c, 1; setp.lt.u32 %q, %c, 200000; @%q bra work;
        st.relaxed.gpu.u32 [%place+8], 1; ret;
        done:)";
    for (int launch = 0; launch < 20; ++launch) EXPECT_LT(run_ptx(body, {{}}, 2).front().result, 200U);
}

}  // namespace
}  // namespace ptxsim
