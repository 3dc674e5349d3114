#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/error.hpp"
#include "ringmarch/sweep.hpp"

namespace ringmarch::detail {

enum class NumberKind : std::uint8_t { real, whole };

/// The values of one number or range, in ASCII. Throws `InputError` with the reason alone.
std::vector<double> parse_range(std::string_view text, NumberKind kind);

/// A list or a range has more values than a sweep may have points.
class TooManyValues : public InputError {
  public:
    /// `count` is in words, since a range can give any number.
    explicit TooManyValues(const std::string& count, std::string_view things = "points",
                           std::uint64_t limit = max_points);

    [[nodiscard]] const std::string& count() const { return *count_; }

  private:
    std::shared_ptr<const std::string> count_;
};

void require_few_values(std::uint64_t count);

/// `parse(text)`, for values that are no points of a sweep and that a refusal should call `things`.
template <class Parse>
auto counting(std::string_view things, const Parse& parse, std::string_view text, std::uint64_t limit = max_points) {
    decltype(parse(text)) values;
    try {
        values = parse(text);
    } catch (const TooManyValues& error) {
        throw TooManyValues(error.count(), things, limit);
    }
    if (values.size() > limit) throw TooManyValues(std::to_string(values.size()), things, limit);
    return values;
}

/// A list of whole numbers and ranges, in which `inf` may stand too.
std::vector<double> parse_limit_sweep(std::string_view text);

}  // namespace ringmarch::detail
