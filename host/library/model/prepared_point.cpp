#include "model/prepared_point.hpp"

#include <bit>
#include <numeric>

#include "model/arena.hpp"
#include "model/traits.hpp"
#include "schema/parameters.hpp"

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
    const double margin = search_error + 0x1p-36 / rate;
    if (margin > 0.25) return table;
    table.inverse_rate = static_cast<std::uint64_t>(std::ldexp(1 / rate, 64 + gap_point - log_point));
    table.margin = static_cast<Word>(std::ldexp(margin, gap_point)) + 4;
    const std::size_t entries = table.factors.size();
    for (std::size_t entry = 0; entry < entries; ++entry) {
        table.factors[entry] = static_cast<Word>((entries << word_bits) / (entries + entry + 1));
        const double factor_log = std::log(std::ldexp(table.factors[entry], -top_bit));
        table.factor_logs[entry] = static_cast<std::uint64_t>(std::ldexp(factor_log, log_point));
    }
    return table;
}

ConflictChance make_conflict_chance(double probability, Purpose purpose) {
    if (probability == 0 || probability == 1) return {0, false, purpose, where(probability == 1, all_cells), 0};
    return {static_cast<std::uint64_t>(probability * 0x1p64), true, purpose, 0, 0};
}

/// With fewer erratic locusts a step than this, naming each one is cheaper than asking every word.
constexpr double rare_erratic_rate = 1.0 / 16;
/// Where they are not rare, a calm step saves only the look and the controls. For each of those that a point has, it
/// pays up to this many erratic locusts a step.
constexpr double calm_erratic_rate = 0.25;

/// Adding zero turns -0 into 0.
std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value + 0.0); }

/// The goal and the step limit stay out of the key: they only say where a trial's path is cut. A quorum goes in all
/// the same, since a fit along it needs independent points.
Key stream_key(const Point& point, std::uint64_t seed, const std::vector<Word>& fixed_words) {
    Key key = make_key(static_cast<Word>(seed), static_cast<Word>(seed >> word_bits));
    const auto absorb = [&key](std::uint64_t first, std::uint64_t second) {
        const Block<Word> mixed = philox(Block<Word>{static_cast<Word>(first), static_cast<Word>(first >> word_bits),
                                                     static_cast<Word>(second), static_cast<Word>(second >> word_bits)},
                                         key);
        key = make_key(mixed[0], mixed[1]);
    };
    absorb(join(static_cast<Word>(point.n), static_cast<Word>(point.k)), bits_of(point.q));
    absorb(bits_of(point.p), bits_of(point.r));
    const std::optional<double> density = density_of(point);
    absorb(point.start.index(),
           density ? bits_of(*density) : static_cast<std::uint64_t>(fixed_locusts(point).value_or(0)));
    for (std::size_t word = 0; word < fixed_words.size(); word += 2) absorb(fixed_words[word], fixed_words[word + 1]);
    for (std::uint64_t row = 0; const Parameter& added : added_parameters) {
        if (!added.is_default_at(point)) absorb(row, bits_of(point.*added.in_point));
        ++row;
    }
    return key;
}

Variants variants_of(const Point& point, const Traits& traits) {
    Variants variants{};
    ConflictRules& conflicts = variants.conflicts;
    conflicts.biased = point.clockwise_wins != 0.5;
    conflicts.backing = point.backing > 0;
    if (conflicts.biased)
        conflicts.clockwise_chance = make_conflict_chance(point.clockwise_wins, Purpose::clockwise_levels);
    conflicts.backing_chance = make_conflict_chance(point.backing, Purpose::backing_levels);
    variants.unfair = conflicts.biased || conflicts.backing;
    variants.reverses = point.reversal > 0;
    variants.reversal_chance = make_chance(point.reversal);
    if (traits.rational_switches && point.sight < point.n) variants.sight = static_cast<int>(point.sight);
    variants.leaning_start = point.start_clockwise != 0.5;
    variants.start_clockwise_chance = make_chance(point.start_clockwise);

    variants.counts_heads = point.quorum < 1 || names_a_heading(point.until);
    variants.wanted = {where(point.until != Goal::counterclockwise, all_cells),
                       where(point.until != Goal::clockwise, all_cells)};
    // A quorum stands for the least number that rounds to it, so that 0.7 of 10 is 7, and 5/6 of 6 is 5.
    variants.dissent = static_cast<std::uint64_t>((1 - point.quorum + 0x1p-54) * 0x1p64);
    variants.any = variants.unfair || variants.reverses || variants.sight > 0 || variants.counts_heads;
    return variants;
}

void lay_out_step_words(Plan& plan) {
    const Shape& shape = plan.shape;
    int used = march_coin_words(shape);
    const auto take = [&used](int words) { return std::exchange(used, used + words); };
    StepWords& layout = plan.step_words;
    layout.switch_coins = take(plan.rational || plan.erratic ? shape.words - 2 * shape.track_words : 0);
    layout.stall_heads = take(plan.stall_chance.head_words * shape.words);
    layout.erratic_heads = take(plan.erratic_chance.head_words * shape.words);
    layout.willing_heads = take(plan.willing_chance.head_words * shape.words);
    Variants& variants = plan.variants;
    variants.reversal_heads = take(variants.reversal_chance.head_words * shape.words);
    for (ConflictChance* chance : {&variants.conflicts.clockwise_chance, &variants.conflicts.backing_chance})
        chance->heads = take(chance->draws ? shape.words : 0);
    layout.calls = (used + 3) / 4;
}

/// Heights stay within 32, and so do the locusts of a usual track.
ControlScales scales_of(const Point& point) {
    const auto shift_below_32 = [](double value) {
        return static_cast<int>(std::bit_width(static_cast<Word>(std::max(value - 1, 0.0)) / 32));
    };
    return {shift_below_32(point.k), shift_below_32(locust_moments(point).mean / point.k)};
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

PreparedPoint::PreparedPoint(const Point& point, std::uint64_t seed, Estimator estimator,
                             std::span<const std::uint64_t> at) {
    plan_.shape = shape_of(point.n, point.k);
    prepare_start(point);
    plan_.key = stream_key(point, seed, plan_.start == StartLaw::fixed ? start_table_ : std::vector<Word>{});

    const Traits traits = traits_of(point);
    plan_.variants = variants_of(point, traits);
    plan_.stalls = point.r > 0;
    plan_.rational = traits.rational_switches;
    plan_.erratic = traits.erratic_switches;
    const double erratic_rate = plan_.erratic ? point.p * std::max(1.0, locust_moments(point).mean) : 0;
    plan_.rare_erratic = plan_.erratic && erratic_rate < rare_erratic_rate;
    plan_.jumps = plan_.rare_erratic && traits.can_jump && point.until != Goal::local;
    plan_.stall_chance = make_chance(point.r);
    plan_.erratic_chance = make_chance(plan_.erratic && !plan_.rare_erratic ? point.p : 0);
    plan_.willing_chance = make_chance(plan_.rational ? point.q : 0);
    plan_.darts = plan_.stall_chance.has_darts() || plan_.erratic_chance.has_darts() ||
                  plan_.willing_chance.has_darts() || plan_.variants.reversal_chance.has_darts();
    if (plan_.rare_erratic) plan_.gaps = make_gap_law(point.p);
    lay_out_step_words(plan_);

    plan_.global = point.until != Goal::local;
    plan_.always_locks = traits.always_locks;
    plan_.stripe_locusts = traits.stripes_lock ? plan_.full_locusts / 2 : all_cells;
    plan_.max_steps = step_limit(point);

    plan_.controlled = estimator == Estimator::controlled;
    if (plan_.controlled) plan_.scales = scales_of(point);

    const int savings = (plan_.rational ? 1 : 0) + (plan_.controlled ? 1 : 0);
    plan_.calm_steps = traits.can_jump && erratic_rate < std::max(rare_erratic_rate, savings * calm_erratic_rate);

    plan_.observed = kind_of(at) == ExperimentKind::curves;
    if (!plan_.observed) return;
    plan_.max_steps = at.back();
    // Past its goal, a trial in which nobody is ever erratic is quiet for good.
    plan_.jumps = traits.can_jump && (plan_.rare_erratic || !plan_.erratic);
}

void PreparedPoint::prepare_start(const Point& point) {
    plan_.full_locusts = static_cast<Word>(point.n * point.k);
    plan_.start_locusts = static_cast<Word>(fixed_locusts(point).value_or(0));
    const auto fix_start = [&] {
        plan_.start = StartLaw::fixed;
        const std::vector<Cells<Word>> words = pack(fixed_start(point).value());
        for (const Cells<Word>& word : words) start_table_.push_back(word.cw);
        for (const Cells<Word>& word : words) start_table_.push_back(word.ccw);
    };
    match_start(
        point.start,
        [&](const Density& density) {
            plan_.start = StartLaw::density;
            plan_.occupied_chance = make_chance(density.chance);
            start_table_ = second_locust_table(point.n, density.chance);
        },
        [&](const Locusts&) { plan_.start = StartLaw::locusts; }, [&](const TwoSegments&) { fix_start(); },
        [&](const Layout&) { fix_start(); });
    plan_.start_table = start_table_.data();
    plan_.start_table_size = static_cast<Word>(start_table_.size());
}

}  // namespace ringmarch::detail
