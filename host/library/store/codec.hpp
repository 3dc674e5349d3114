#pragma once

/// Reading the values of a store. All throw `std::exception` on one that no run could have written.
/// Points and records as JSON, for the store.
/// The readers throw `std::exception` on anything that no run could have written.
/// Tallies as JSON, for the store and for messages between ranks.
/// Observations as JSON. A store names its observables, so it stays whole when a release adds one or orders them anew.

#include <charconv>
#include <stdexcept>

#include "ringmarch/point.hpp"
#include "ringmarch/tally.hpp"
#include "schema/parameters.hpp"
#include "statistics/regression.hpp"
#include "store/record.hpp"
#include "text/json.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

inline void require(bool holds, const char* what) {
    if (!holds) throw std::runtime_error(what);
}

/// A store is whole, but names something that a later release added.
class NewerStore : public std::runtime_error {
  public:
    NewerStore(const std::string& thing, std::string_view name)
        : std::runtime_error("has the " + thing + " `" + excerpt(name) +
                             "`, which this program lacks; use a newer ringmarch") {}
};

/// Unlike `get`, refuses negative and fractional numbers.
inline std::uint64_t count_from(const Json& json) {
    require(json.is_number_unsigned(), "a count is not a whole number");
    return json.get<std::uint64_t>();
}

inline std::uint64_t trials_from(const Json& json) {
    const std::uint64_t trials = count_from(json);
    require(trials <= max_trials, "a number of trials is past the limit");
    return trials;
}

inline double share_from(const Json& json) {
    const auto share = json.get<double>();
    require(share > 0 && share < 1, "a share is not between 0 and 1");
    return share;
}

/// Numbers past 64 bits are decimal text, since JSON readers would round them.
inline BigInteger unsigned_from(std::string_view digits, std::size_t most_digits) {
    require(
        !digits.empty() && digits.size() <= most_digits && digits.find_first_not_of("0123456789") == std::string::npos,
        "a sum is not a whole number");
    BigInteger number = 0;
    for (const char digit : digits) number = 10 * number + (digit - '0');
    return number;
}

inline WideSum wide_sum_of(std::string_view text) {
    const bool negative = text.starts_with('-');
    const WideSum size = wide_of(unsigned_from(text.substr(negative ? 1 : 0), 60));
    return negative ? -size : size;
}

inline std::vector<std::uint64_t> counts_from(const Json& list) {
    std::vector<std::uint64_t> counts;
    for_each_item(list, [&](std::string_view item) {
        const auto [end, error] = std::from_chars(item.data(), item.data() + item.size(), counts.emplace_back());
        require(error == std::errc{} && end == item.data() + item.size(), "a count is not a whole number");
    });
    return counts;
}

/// Refuses deep nesting, which would overflow the stack when the value is copied. The lists of a tally become
/// `LongList`s, as `record_json` has them.
Json parse_shallow_json(std::string_view text);

Json parameter_json(const Parameter& parameter, const Point& point);
/// The fields of a point in results: those of the paper's model, the variants, and both.
Json paper_point_json(const Point& point);
Json added_point_json(const Point& point);
Json point_json(const Point& point);
/// An added parameter that is not there has its default. Throws `NewerStore` for an unknown one.
Point point_from(const Json& json);

Json record_json(const Record& record);
Record record_from(const Json& json);

/// The histogram and the observations are `LongList`s in it.
Json tally_json(const Tally& tally);
/// Throws `std::exception` on anything that no run could have written.
Tally tally_from(const Json& json);

/// The sums go step by step, and within a step as `curves` names them; `occupancy` stands for one of each track.
Json observations_json(const Observations& observed);
/// Throws `NewerStore` for an unknown observable, and `std::exception` on anything that no run could have written.
Observations observations_from(const Json& json);

}  // namespace ringmarch::detail
