// Loads, stores and atomics, with their checks and the count of bank conflicts.

#include <algorithm>
#include <cstring>
#include <sstream>

#include "ptxsim/execution/memory.hpp"
#include "ptxsim/execution/warp.hpp"
#include "ptxsim/reading/decoder.hpp"

namespace ptxsim {
namespace {

constexpr u32 banks = 32;
constexpr u32 bank_bytes = 4;

/// Where the lanes of one instruction go.
struct Places {
    std::array<std::byte*, warp_size> bytes;
    std::array<u32, warp_size> shared_offsets;
    Mask in_shared = 0;
};

[[noreturn, gnu::cold]] void fail_access(const Instruction& in, const Warp& warp, u32 lane, u64 address, u32 size) {
    std::ostringstream what;
    what << (address % size != 0 ? "misaligned" : "out-of-bounds") << " access of " << size << " bytes at 0x"
         << std::hex << address;
    warp.fail(in, lane, what.str());
}

std::byte* within(std::span<std::byte> memory, u64 offset, u32 size) {
    return offset < memory.size() && size <= memory.size() - offset ? &memory[offset] : nullptr;
}

Space space_of(u64 generic_address) {
    for (const Space space : {Space::shared, Space::local, Space::param}) {
        if (generic_address - offset_in_window(generic_address) == window_of(space)) return space;
    }
    return Space::global;
}

std::byte* find(Warp& warp, u32 lane, Space space, u64 address, u32 size, Touch touch) {
    Block& block = *warp.block;
    if (space == Space::shared) return within(block.shared, address, size);
    if (space == Space::param) return touch == Touch::read ? within(block.parameters, address, size) : nullptr;
    if (space == Space::global) return global_memory().find(address, size);
    const u32 own = block.kernel->local_bytes;
    return within(std::span(warp.local).subspan(lane * own, own), address, size);
}

/// Lanes that name the same word share a pass, except in an atomic.
u32 passes_of(const Places& places, Mask lanes, Touch touch) {
    Mask used = 0;
    each_lane(lanes, [&](u32 lane) { used |= lane_bits[places.shared_offsets[lane] / bank_bytes % banks]; });
    if (std::popcount(used) == std::popcount(lanes)) return 1;
    std::array<std::array<u32, warp_size>, banks> words;
    std::array<u32, banks> depth{};
    each_lane(lanes, [&](u32 lane) {
        const u32 word = places.shared_offsets[lane] / bank_bytes;
        u32* const end = words[word % banks].data() + depth[word % banks];
        if (touch != Touch::atomic && std::find(words[word % banks].data(), end, word) != end) return;
        *end = word;
        ++depth[word % banks];
    });
    return std::ranges::max(depth);
}

/// An access of 8 bytes is served half a warp at a time, and one of 16 a quarter.
u32 bank_conflicts(const Places& places, u32 size, Touch touch) {
    const u32 group = warp_size / std::max(1U, size / bank_bytes);
    u32 conflicts = 0;
    for (u32 first = 0; first < warp_size; first += group) {
        conflicts += passes_of(places, places.in_shared & (~Mask{0} >> (warp_size - group) << first), touch) - 1;
    }
    return conflicts;
}

Places locate(Instruction& in, Warp& warp, Mask lanes, u32 size, Touch touch) {
    const Access access = in.access;
    Places places;
    const auto locate_in = [&](Space named) __attribute__((always_inline)) {
        const u64* wide = warp.row<u64>(access.address);
        const u32* narrow = warp.row(access.address);
        Mask in_shared = 0;
        each_lane(lanes, [&](u32 lane) __attribute__((always_inline)) {
            const u64 address =
                access.wide_address ? wide[lane] + access.offset : static_cast<u32>(narrow[lane] + access.offset);
            const Space space = named == Space::generic ? space_of(address) : named;
            const u64 offset = named == Space::generic ? address - window_of(space) : address;
            places.bytes[lane] = find(warp, lane, space, offset, size, touch);
            if (places.bytes[lane] == nullptr || (address & (size - 1)) != 0)
                fail_access(in, warp, lane, address, size);
            places.shared_offsets[lane] = static_cast<u32>(offset);
            if (space == Space::shared) in_shared |= lane_bits[lane];
        });
        places.in_shared = in_shared;
    };
    // The commonest space gets a loop of its own.
    access.space == Space::shared ? locate_in(Space::shared) : locate_in(access.space);
    if (places.in_shared != 0) in.counts.bank_conflicts += bank_conflicts(places, size, touch);
    return places;
}

void check_races(const Instruction& in, Warp& warp, const Places& places, Mask lanes, u32 size, Touch touch) {
    if (!machine().races) return;
    each_lane(lanes & places.in_shared, [&](u32 lane) {
        const u32 offset = places.shared_offsets[lane];
        const auto other =
            warp.block->races.touch(offset, size, warp.index * warp_size + lane, touch, in.statement->line);
        if (!other) return;
        warp.fail(in, lane,
                  "race on byte " + std::to_string(offset) + " of shared memory: no barrier since thread " +
                      std::to_string(other->thread) + (other->touch == Touch::read ? " read" : " wrote") + " it at " +
                      whereabouts(*warp.block->kernel->module, other->line));
    });
}

template <class T>
T read(const std::byte* bytes) {
    T value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

bool is_uniform(const Access& access, Warp& warp, Mask lanes) {
    if (!access.wide_address) return false;
    const u64* addresses = warp.row<u64>(access.address);
    const u64 first = addresses[std::countr_zero(lanes)];
    Mask different = 0;
    for (u32 lane = 0; lane < warp_size; ++lane) different |= addresses[lane] != first ? lane_bits[lane] : 0;
    return (different & lanes) == 0;
}

template <class T, class Register>
void load(Instruction& in, Warp& warp, Mask lanes) {
    const u32 size = sizeof(T) * in.access.elements;
    const auto first = static_cast<u32>(std::countr_zero(lanes));
    const bool uniform = in.access.space == Space::param && is_uniform(in.access, warp, lanes);
    const Places places = locate(in, warp, uniform ? lane_bits[first] : lanes, size, Touch::read);
    check_races(in, warp, places, lanes, size, Touch::read);
    for (u32 element = 0; element < in.access.elements; ++element) {
        const auto value_of = [&](u32 lane) {
            return static_cast<Register>(read<T>(places.bytes[lane] + element * sizeof(T)));
        };
        if (uniform) {
            warp.set<Register>(in.rows[element], lanes, [value = value_of(first)](u32) { return value; });
        } else {
            each_lane(lanes,
                      [&, cells = warp.row<Register>(in.rows[element])](u32 lane) { cells[lane] = value_of(lane); });
        }
    }
}

template <class T, class Register>
void store(Instruction& in, Warp& warp, Mask lanes) {
    const u32 size = sizeof(T) * in.access.elements;
    const Places places = locate(in, warp, lanes, size, Touch::write);
    Mask changing = 0;  // A store of the value that is there races with nothing.
    for (u32 element = 0; element < in.access.elements; ++element) {
        const Register* cells = warp.row<Register>(in.rows[element]);
        each_lane(lanes, [&](u32 lane) {
            const auto value = static_cast<T>(cells[lane]);
            std::byte* bytes = places.bytes[lane] + element * sizeof(T);
            changing |= read<T>(bytes) != value ? lane_bits[lane] : 0;
            std::memcpy(bytes, &value, sizeof value);
        });
    }
    check_races(in, warp, places, changing, size, Touch::write);
}

template <class T, class Update>
void atomic(Instruction& in, Warp& warp, Mask lanes) {
    const Places places = locate(in, warp, lanes, sizeof(T), Touch::atomic);
    check_races(in, warp, places, lanes, sizeof(T), Touch::atomic);
    const u32 turn = random_bits() % warp_size;  // The order of the lanes is not promised.
    each_lane(std::rotr(lanes, static_cast<int>(turn)), [&](u32 place) {
        const u32 lane = (place + turn) % warp_size;
        const auto operand = [&](int index) { return static_cast<T>(warp.row<T>(in.rows[index])[lane]); };
        const T old = read<T>(places.bytes[lane]);
        const T updated = Update{}(old, operand(1), operand(2));
        std::memcpy(places.bytes[lane], &updated, sizeof updated);
        if (in.rows[0] != no_row) warp.row<T>(in.rows[0])[lane] = static_cast<Cell<T>>(old);
    });
}

/// Memory here is sequentially consistent and has no caches.
void ignore_ordering(Decoder& decoder) {
    for (const char* modifier : {"volatile", "relaxed", "acquire", "release", "acq_rel", "sc", "cta", "gpu", "gl",
                                 "sys", "nc", "ca", "cg", "cs", "lu", "cv", "wb", "wt"}) {
        decoder.take(modifier);
    }
}

void decode_address(Decoder& decoder, std::size_t index, Kind if_shared) {
    ignore_ordering(decoder);
    Access& access = decoder.out.access;
    const Operand& address = decoder.operand(index);
    access.space = decoder.take_space();
    access.wide_address = address.terms[0].register_bits != 32;
    access.address = decoder.row(index, access.wide_address ? 64 : 32);
    access.offset = address.offset;
    decoder.out.kind = access.space == Space::shared   ? if_shared
                       : access.space == Space::param  ? Kind::param
                       : access.space == Space::global ? Kind::global
                                                       : Kind::other;
}

void decode_transfer(Decoder& decoder, bool loads) {
    const bool sees_others = decoder.take("relaxed") || decoder.take("acquire") || decoder.take("volatile");
    decode_address(decoder, loads ? 1 : 0, loads ? Kind::shared_load : Kind::shared_store);
    decoder.out.access.polls = loads && sees_others && decoder.out.access.space != Space::shared;
    Type type = decoder.take_type();
    if (type.letter == 'f') type.letter = 'b';
    const std::vector<Term>& values = decoder.operand(loads ? 0 : 1).terms;
    const bool wide = type.bits == 64 || values[0].register_bits == 64;
    decoder.out.access.elements = decoder.take("v4") ? 4 : decoder.take("v2") ? 2 : 1;
    if (values.size() != decoder.out.access.elements) decoder.reject();
    for (std::size_t element = 0; element < values.size(); ++element)
        decoder.out.rows[element] = decoder.row(values[element], wide ? 64 : 32);
    decoder.with_integer<8>(type, [&]<class T>(T) {
        decoder.out.execute = loads ? (wide ? load<T, u64> : load<T, u32>) : (wide ? store<T, u64> : store<T, u32>);
    });
}

void decode_atomic(Decoder& decoder) {
    const std::size_t address = decoder.is("atom") ? 1 : 0;
    decode_address(decoder, address, Kind::shared_atomic);
    const Type type = decoder.take_type();
    decoder.out.rows[0] = decoder.is("atom") ? decoder.row(0, type.bits) : no_row;
    decoder.out.rows[1] = decoder.out.rows[2] = decoder.row(address + 1, type.bits);
    decoder.with_integer<32>(type, [&]<class T>(T) {
        const auto use = [&]<class Update>(Update) { decoder.out.execute = atomic<T, Update>; };
        if (decoder.take("add")) return use([](T old, T a, T) -> T { return old + a; });
        if (decoder.take("and")) return use([](T old, T a, T) -> T { return old & a; });
        if (decoder.take("or")) return use([](T old, T a, T) -> T { return old | a; });
        if (decoder.take("xor")) return use([](T old, T a, T) -> T { return old ^ a; });
        if (decoder.take("min")) return use([](T old, T a, T) -> T { return std::min(old, a); });
        if (decoder.take("max")) return use([](T old, T a, T) -> T { return std::max(old, a); });
        if (decoder.take("exch")) return use([](T, T a, T) -> T { return a; });
        if (!decoder.take("cas")) decoder.reject();
        decoder.out.rows[2] = decoder.row(address + 2, type.bits);
        use([](T old, T a, T b) -> T { return old == a ? b : old; });
    });
}

void decode_pause(Decoder& decoder) {
    ignore_ordering(decoder);
    if (decoder.is("nanosleep")) decoder.row(0, decoder.take_type().bits);
    decoder.out.kind = Kind::other;
    decoder.out.execute = [](Instruction&, Warp&, Mask) {};
}

}  // namespace

bool decode_access(Decoder& decoder) {
    if (decoder.is("ld") || decoder.is("st")) {
        decode_transfer(decoder, decoder.is("ld"));
    } else if (decoder.is("atom") || decoder.is("red")) {
        decode_atomic(decoder);
    } else if (decoder.is("membar") || decoder.is("fence") || decoder.is("nanosleep")) {
        decode_pause(decoder);
    } else {
        return false;
    }
    return true;
}

}  // namespace ptxsim
