#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>
#include <random>
#include <set>

#include "config/reading.hpp"
#include "schema/options.hpp"
#include "store/store_reader.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// A seed is a name, not an amount, so `100,200` is a list of two.
std::uint64_t parse_seed(std::string_view text) {
    if (trim(text).find_first_of(",: ") != std::string_view::npos)
        throw InputError("a run has one seed, in plain digits; for several, make a run for each and merge them");
    return parse_count(text, 0, std::numeric_limits<std::uint64_t>::max());
}

std::uint64_t stored_or_drawn_seed(const Settings& settings) {
    const std::optional<std::string> out = settings.path("out");
    std::set<std::uint64_t> stored;
    if (out && is_store(*out)) {
        for (const Record& record : read_store(*out).records) stored.insert(record.seed);
    }
    if (stored.size() == 1) return *stored.begin();
    const Setting& seed = *settings.find("seed");
    if (out && !stored.empty())
        seed.refuse(fmt::format("{} holds results of the seeds {}; name one", *out, fmt::join(stored, " and ")));
    if (read_shard(settings).count > 1)
        seed.refuse("each shard would draw its own, and their trials would not fit together; give all one number");
    // A spreadsheet keeps 15 digits.
    constexpr std::uint64_t highest = (std::uint64_t{1} << 48) - 1;
    std::random_device entropy;
    return std::uniform_int_distribution<std::uint64_t>(0, highest)(entropy);
}

}  // namespace

std::uint64_t parse_saved_seed(std::string_view text) {
    // From here on, a spreadsheet saves only the six digits that it shows.
    constexpr std::uint64_t first_shortened = 100'000'000'000;
    constexpr std::uint64_t first_inexact = std::uint64_t{1} << 53;
    const std::uint64_t seed = parse_seed(text);
    const bool has_exponent = !text.starts_with("0x") && text.find_first_of("eE") != std::string_view::npos;
    if ((has_exponent && seed >= first_shortened) ||
        (text.find('.') != std::string_view::npos && seed >= first_inexact))
        throw InputError(
            "a float this large may have been rounded to another seed; give all its digits as a whole number");
    return seed;
}

std::uint64_t read_given_seed(const Settings& settings) {
    return has_random_seed(settings) ? stored_or_drawn_seed(settings) : settings.read("seed", parse_seed).value_or(0);
}

}  // namespace ringmarch::detail

std::uint64_t ringmarch::read_seed(const Settings& settings) {
    using namespace detail;
    Settings whole = settings;
    if (const Setting* points = settings.find("points"); points != nullptr && settings.find("seed") == nullptr)
        read_point_table(read_table_cells(*points), whole, ExperimentKind::times);
    return read_given_seed(whole);
}
