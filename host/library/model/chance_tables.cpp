#include "model/chance_tables.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ringmarch::detail {
namespace {

constexpr int head_count_shift = darts_beside_count * dart_bits;
constexpr Word head_slots = Word{1} << (word_bits - head_count_shift);

using CountLaw = std::array<double, most_darts + 1>;

/// -ln(1 - p) = 2 atanh(p / (2 - p)), whose series is short for p up to a half.
double hazard(double probability) {
    const double ratio = probability / (2 - probability);
    double sum = 0;
    for (int odd = 41; odd > 0; odd -= 2) sum = sum * ratio * ratio + 1.0 / odd;
    return 2 * ratio * sum;
}

CountLaw poisson_law(double mean) {
    CountLaw law{1};
    for (int count = 1; count <= most_darts; ++count) law[count] = law[count - 1] * mean / count;
    const double total = std::accumulate(law.rbegin(), law.rend(), 0.0);
    for (double& chance : law) chance /= total;
    return law;
}

/// The shortest head that seldom runs out of darts.
int head_words_for(const CountLaw& law) {
    constexpr double seldom = 0.003;
    int words = 1;
    while (words < most_head_words && std::accumulate(law.begin() + darts_in_head(words) + 1, law.end(), 0.0) > seldom)
        ++words;
    return words;
}

/// Its bounds leave room for any library's logarithm, and within them no result depends on it.
GapEstimate make_gap_estimate(double rate) {
    GapEstimate table{};
    const double search_error = (1 / rate + 67) / (0x1p63 * rate);
    const double doubt = search_error + 0x1p-36 / rate;
    if (doubt > 0.25) return table;
    table.inverse_rate = static_cast<std::uint64_t>(std::ldexp(1 / rate, 64 + gap_point - log_point));
    table.doubt = static_cast<Word>(std::ldexp(doubt, gap_point)) + 4;
    const std::size_t entries = table.factors.size();
    for (std::size_t entry = 0; entry < entries; ++entry) {
        table.factors[entry] = static_cast<Word>((entries << word_bits) / (entries + entry + 1));
        const double factor_log = std::log(std::ldexp(table.factors[entry], -top_bit));
        table.factor_logs[entry] = static_cast<std::uint64_t>(std::ldexp(factor_log, log_point));
    }
    return table;
}

}  // namespace

Chance make_chance(double probability) {
    Chance chance{};
    if (probability == 0.5) {
        chance.head_words = 1;
        chance.fair = true;
        return chance;
    }
    chance.inverted = probability > 0.5 ? all_cells : 0;
    const double rarer = std::min(probability, 1 - probability);
    if (rarer == 0) return chance;

    // Each small count gets the whole slots that it fills; what is left over of all counts shares the rest.
    CountLaw left = poisson_law(word_bits * hazard(rarer));
    chance.head_words = head_words_for(left);
    Word used = 0;
    for (int count = darts_in_head(chance.head_words); count >= 0; --count) {
        const Word slots = std::min(static_cast<Word>(left[count] * head_slots), head_slots - 1 - used);
        left[count] -= static_cast<double>(slots) / head_slots;
        used += slots;
        if (count > 0) chance.head_throws[count - 1] = used << head_count_shift;
    }
    chance.last_plain_head = (used << head_count_shift) - 1;

    const double scale = 0x1p32 * head_slots / (head_slots - used);
    double tail = 0;
    for (int dart = most_darts - 1; dart >= 0; --dart) {
        tail += left[dart + 1];
        chance.further_throws[dart] = static_cast<Word>(std::min(std::round(tail * scale), double{all_cells}));
    }
    return chance;
}

ConflictChance make_conflict_chance(double probability, Purpose purpose) {
    if (probability == 0 || probability == 1) return {0, false, purpose, where(probability == 1, all_cells), 0};
    return {static_cast<std::uint64_t>(probability * 0x1p64), true, purpose, 0, 0};
}

GapLaw make_gap_law(double probability) {
    GapLaw law{};
    std::uint64_t survival =
        0 - std::max<std::uint64_t>(1, static_cast<std::uint64_t>(std::round(probability * 0x1p64)));
    const double rate = -std::log1p(-std::ldexp(static_cast<double>(0 - survival), -64));
    law.estimate = make_gap_estimate(rate);
    law.inverse_rate = 1 / rate;
    for (; law.bits < most_gap_bits && survival != 0; ++law.bits) {
        law.survival[law.bits] = survival;
        survival = multiply_high(survival, survival);
    }
    return law;
}

}  // namespace ringmarch::detail
