#pragma once

/// Reading the values of a store. All throw `std::exception` on one that no run could have written.

#include <charconv>
#include <stdexcept>

#include "ringmarch/point.hpp"
#include "statistics/big_integer.hpp"
#include "text/json.hpp"
#include "text/long_list.hpp"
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

}  // namespace ringmarch::detail
