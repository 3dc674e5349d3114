// Divergence. The two sides of a branch run one after the other and meet again at its immediate post-dominator.
// Lanes that wait there go on alone only if the others wait for them at a barrier, shuffle or vote.

#include "ptxsim/execution/warp.hpp"

#include <algorithm>

namespace ptxsim {

bool Warp::run(u64 budget) {
    const u64 until = issued + budget;
    bool ran = false;
    while (issued < until && choose_path()) {
        follow_path(until);
        ran = true;
        if (block->polled) break;
    }
    return ran;
}

/// Puts last the lanes that are to run.
bool Warp::choose_path() {
    Mask elsewhere = 0;
    for (std::size_t at = paths.size(); at-- > 0;) {
        Path& path = paths[at];
        if (const Mask ready = path.lanes & ~elsewhere; ready != 0 && !path.waiting) {
            if (at + 1 == paths.size()) return true;
            const Path split{path.pc, path.join, ready};
            path.lanes &= ~ready;
            if (path.lanes == 0) paths.erase(paths.begin() + static_cast<std::ptrdiff_t>(at));
            paths.push_back(split);
            return true;
        }
        elsewhere |= path.lanes;
    }
    return false;
}

void Warp::follow_path(u64 until) {
    Instruction* const code = block->kernel->code.data();
    Path& path = paths.back();
    const Mask lanes = path.lanes;
    const u32 join = path.join;
    const auto width = static_cast<u64>(std::popcount(lanes));
    for (u32 pc = path.pc; pc != join;) {
        if (issued >= until) {
            path.pc = pc;
            return;
        }
        Instruction& in = code[pc];
        ++issued;
        ++in.counts.issues;
        in.counts.lanes += width;
        const Mask enabled = in.guard == no_row ? lanes : lanes & lanes_where(in.guard, in.guard_negated);
        if (enabled == 0) {
            ++pc;
        } else if (in.flow == Flow::plain) {
            in.execute(in, *this, enabled);
            ++pc;
            if (in.access.polls) {
                block->polled = true;
                until = issued;
            }
        } else if (in.flow == Flow::branch) {
            if (enabled != lanes) return diverge(in, pc, enabled);
            pc = in.target;
        } else if (in.flow == Flow::exit) {
            path.pc = pc + 1;
            return retire(enabled);
        } else {
            path.pc = pc;
            path.waiting = true;
            if (in.flow == Flow::warp_meeting) meet_in_warp(pc);
            return;
        }
    }
    paths.pop_back();
    if (join == block->kernel->code.size()) retire(lanes);
}

void Warp::diverge(const Instruction& in, u32 pc, Mask taken) {
    const Mask rest = paths.back().lanes & ~taken;
    paths.back().pc = in.join;
    if (paths.back().join == in.join) paths.pop_back();
    paths.push_back({in.target, in.join, taken});
    paths.push_back({pc + 1, in.join, rest});
}

void Warp::retire(Mask lanes) {
    alive &= ~lanes;
    for (Path& path : paths) path.lanes &= ~lanes;
    std::erase_if(paths, [](const Path& path) { return path.lanes == 0; });
    // Nobody waits for a thread that has exited.
    for (const Path& path : paths) {
        if (path.waiting && block->kernel->code[path.pc].flow == Flow::warp_meeting) meet_in_warp(path.pc);
    }
}

void Warp::meet_in_warp(u32 pc) {
    const Instruction& in = block->kernel->code[pc];
    Mask present = 0;
    for (const Path& path : paths) present |= path.waiting && path.pc == pc ? path.lanes : 0;
    Mask expected = 0;
    each_lane(present, [&](u32 lane) {
        if ((row(in.members)[lane] & lane_bits[lane]) == 0) fail(in, lane, "the thread is not in its own member mask");
        expected |= row(in.members)[lane];
    });
    if ((expected & alive & ~present) == 0) pass_meeting(pc);
}

void Warp::pass_meeting(u32 pc) {
    Mask present = 0;
    for (Path& path : paths) {
        if (!path.waiting || path.pc != pc) continue;
        present |= path.lanes;
        path = {pc + 1, path.join, path.lanes};
    }
    Instruction& in = block->kernel->code[pc];
    in.execute(in, *this, present);
}

Mask Warp::lanes_at_barrier() const {
    Mask lanes = 0;
    for (const Path& path : paths) {
        if (path.waiting && block->kernel->code[path.pc].flow == Flow::block_meeting) lanes |= path.lanes;
    }
    return lanes;
}

void Warp::fail(const Instruction& in, u32 lane, const std::string& what) const {
    fault(what, "\n  in ", block->kernel->name, ", block ", block->index, ", thread ", index * warp_size + lane,
          "\n  at ", whereabouts(*block->kernel->module, in.statement->line), ": ", in.statement->text);
}

}  // namespace ptxsim
