// Instructions that threads execute together: barriers, shuffles, votes, matches and warp reductions.

#include <algorithm>
#include <functional>

#include "ptxsim/execution/warp.hpp"
#include "ptxsim/reading/decoder.hpp"

namespace ptxsim {
namespace {

void meet_in_warp(Decoder& decoder, std::size_t members_index) {
    if (!decoder.take("sync")) decoder.reject();
    decoder.out.flow = Flow::warp_meeting;
    decoder.out.kind = Kind::warp;
    decoder.out.members = decoder.row(members_index, 32);
}

enum class Shuffle : u8 { up, down, butterfly, indexed };

template <Shuffle Mode>
void shuffle(Instruction& in, Warp& warp, Mask lanes) {
    const u32* values = warp.row(in.rows[1]);
    Mask in_range = 0;
    warp.set<u32>(in.rows[0], lanes, [&](u32 own) {
        const auto lane = static_cast<int>(own);
        const int amount = warp.row(in.rows[2])[own] & 31;
        const u32 control = warp.row(in.rows[3])[own];
        const int segment = control >> 8 & 31;
        const int bound = (lane & segment) | (static_cast<int>(control & 31) & ~segment);
        const int source = Mode == Shuffle::up          ? lane - amount
                           : Mode == Shuffle::down      ? lane + amount
                           : Mode == Shuffle::butterfly ? lane ^ amount
                                                        : (lane & segment) | (amount & ~segment);
        if (Mode == Shuffle::up ? source < bound : source > bound) return values[own];
        in_range |= lane_bits[own];
        const bool takes_part = (lanes & warp.row(in.members)[own] & lane_bits[source]) != 0;
        return takes_part ? values[source] : static_cast<u32>(random_bits());
    });
    if (in.rows[4] != no_row) warp.set<u32>(in.rows[4], lanes, [&](u32 lane) { return in_range >> lane & 1; });
}

void decode_shuffle(Decoder& decoder) {
    meet_in_warp(decoder, 4);
    const std::vector<Term>& results = decoder.operand(0).terms;
    decoder.out.rows = {decoder.row(0, 32), decoder.row(1, 32), decoder.row(2, 32), decoder.row(3, 32),
                        results.size() > 1 ? decoder.row(results[1], 1) : no_row};
    decoder.out.execute = decoder.take("up")     ? shuffle<Shuffle::up>
                          : decoder.take("down") ? shuffle<Shuffle::down>
                          : decoder.take("bfly") ? shuffle<Shuffle::butterfly>
                                                 : shuffle<Shuffle::indexed>;
    decoder.take("idx");
    decoder.take("b32");
}

void decode_vote(Decoder& decoder) {
    meet_in_warp(decoder, 2);
    decoder.out.rows = {decoder.row(0, decoder.take_type().bits), decoder.predicate_row(1)};
    const auto use = [&]<class Verdict>(Verdict) {
        decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
            const Mask ayes = warp.lanes_where(in.rows[1], in.source_negated);
            warp.set<u32>(in.rows[0], lanes, [&](u32 lane) {
                const Mask voters = lanes & warp.row(in.members)[lane];
                return Verdict{}(ayes & voters, voters);
            });
        };
    };
    if (decoder.take("ballot")) return use([](Mask ayes, Mask) { return ayes; });
    if (decoder.take("any")) return use([](Mask ayes, Mask) { return ayes != 0; });
    if (decoder.take("all")) return use([](Mask ayes, Mask voters) { return ayes == voters; });
    if (decoder.take("uni")) return use([](Mask ayes, Mask voters) { return ayes == 0 || ayes == voters; });
    decoder.reject();
}

void decode_match(Decoder& decoder) {
    meet_in_warp(decoder, 2);
    if (!decoder.take("any")) decoder.reject();
    decoder.with_integer<32>(decoder.take_type(), [&]<class T>(T) {
        decoder.out.rows = {decoder.row(0, 32), decoder.row(1, 8 * sizeof(T))};
        decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
            const Cell<T>* values = warp.row<T>(in.rows[1]);
            warp.set<u32>(in.rows[0], lanes, [&](u32 lane) {
                Mask equal = 0;
                each_lane(lanes, [&](u32 other) { equal |= values[other] == values[lane] ? lane_bits[other] : 0; });
                return equal & warp.row(in.members)[lane];
            });
        };
    });
}

template <class T, class Combine>
void reduce(Instruction& in, Warp& warp, Mask lanes) {
    const u32* values = warp.row(in.rows[1]);
    warp.set<T>(in.rows[0], lanes, [&](u32 lane) {
        auto total = static_cast<T>(values[lane]);
        const Mask others = lanes & warp.row(in.members)[lane] & ~lane_bits[lane];
        each_lane(others, [&](u32 other) { total = Combine{}(total, static_cast<T>(values[other])); });
        return total;
    });
}

void decode_reduction(Decoder& decoder) {
    meet_in_warp(decoder, 2);
    decoder.out.rows = {decoder.row(0, 32), decoder.row(1, 32)};
    const auto with_type = [&]<class T>(T) {
        const auto use = [&]<class Combine>(Combine) { decoder.out.execute = reduce<T, Combine>; };
        if (decoder.take("add")) return use(std::plus{});
        if (decoder.take("and")) return use(std::bit_and{});
        if (decoder.take("or")) return use(std::bit_or{});
        if (decoder.take("xor")) return use(std::bit_xor{});
        if (decoder.take("min")) return use([](T a, T b) { return std::min(a, b); });
        if (decoder.take("max")) return use([](T a, T b) { return std::max(a, b); });
        decoder.reject();
    };
    decoder.take_type().letter == 's' ? with_type(std::int32_t{}) : with_type(u32{});
}

/// Only barrier 0, for all threads of the block.
void decode_barrier(Decoder& decoder) {
    if (decoder.take("warp")) {
        meet_in_warp(decoder, 0);
        decoder.out.execute = [](Instruction&, Warp& warp, Mask) { warp.block->races.warp_barrier(warp.index); };
        return;
    }
    decoder.take("cta");
    decoder.take("aligned");
    decoder.out.flow = Flow::block_meeting;
    decoder.out.kind = Kind::barrier;
    const bool reduces = decoder.take("red");
    const Term& barrier = decoder.operand(reduces ? 1 : 0).terms[0];
    if (!barrier.name.empty() || barrier.number != 0) decoder.reject("named barriers are not supported");
    decoder.row(barrier, 32);
    if (!reduces) {
        if (!decoder.take("sync")) decoder.reject();
        decoder.out.rows[1] = no_row;
        decoder.out.execute = [](Instruction&, Warp&, Mask) {};
        return;
    }
    decoder.out.rows = {decoder.row(0, decoder.take_type().bits), decoder.predicate_row(2)};
    const auto use = [&]<class Verdict>(Verdict) {
        decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
            warp.set<u32>(in.rows[0], lanes, [&](u32) { return Verdict{}(*warp.block); });
        };
    };
    if (decoder.take("popc")) return use([](const Block& block) { return block.ayes; });
    if (decoder.take("or")) return use([](const Block& block) { return block.ayes != 0; });
    if (decoder.take("and")) return use([](const Block& block) { return block.ayes == block.voters; });
    decoder.reject();
}

void decode_active_mask(Decoder& decoder) {
    decoder.out.kind = Kind::warp;
    decoder.out.rows[0] = decoder.row(0, decoder.take_type().bits);
    decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
        warp.set<u32>(in.rows[0], lanes, [&](u32) { return lanes; });
    };
}

const std::map<std::string_view, void (*)(Decoder&)>& meeting_opcodes() {
    static const std::map<std::string_view, void (*)(Decoder&)> all{
        {"shfl", decode_shuffle},          {"vote", decode_vote},   {"match", decode_match},
        {"redux", decode_reduction},       {"bar", decode_barrier}, {"barrier", decode_barrier},
        {"activemask", decode_active_mask}};
    return all;
}

}  // namespace

bool decode_meeting(Decoder& decoder) {
    const auto found = meeting_opcodes().find(decoder.out.statement->opcode);
    if (found == meeting_opcodes().end()) return false;
    if (decoder.out.guard != no_row) decoder.reject("a guard on this instruction is not supported");
    found->second(decoder);
    return true;
}

}  // namespace ptxsim
