#include "store/curves_codec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "ringmarch/observables.hpp"
#include "schema/observable_names.hpp"
#include "statistics/unread.hpp"
#include "store/json_values.hpp"

namespace ringmarch::detail {
namespace {

std::string_view digits_of(std::string_view item) {
    require(item.size() >= 2 && item.front() == '"', "a sum is not decimal text");
    return item.substr(1, item.size() - 2);
}

/// The `curve_index` of each of a step's `stored` sums.
std::vector<std::size_t> stored_curves(const Json& json, std::size_t stored) {
    // Format 3 may lack the names.
    const auto names = json.value(
        "curves", std::vector<std::string>{"order", "local_order", "consensus", "segments", "mixed_tracks", "moved",
                                           "conflicts", "rational_switches", "erratic_switches", "occupancy"});
    std::vector<std::size_t> curves;
    for (const std::string& name : names) {
        const std::optional<Observable> observable = observable_named(name);
        if (!observable) throw NewerStore("observable", name);
        const auto tracks = observable == Observable::occupancy ? static_cast<int>(stored + 1 - names.size()) : 1;
        for (int track = 0; track < tracks; ++track) curves.push_back(curve_index(*observable, track));
    }
    const std::set<std::size_t> distinct(curves.begin(), curves.end());
    require(curves.size() == stored && distinct.size() == stored && distinct.contains(curve_count(0)),
            "the observations do not fit their names");
    return curves;
}

}  // namespace

Json observations_json(const Observations& observed) {
    std::vector<std::string_view> names;
    auto by_index = all_observables;
    std::ranges::sort(by_index, {}, [](Observable one) { return curve_index(one); });
    for (const Observable observable : by_index) {
        if (has_curve(observed, observable)) names.push_back(name_of(observable));
    }
    LongList at;
    for (const std::uint64_t step : observed.at) at.add(step);
    LongList values;
    LongList squares;
    for (const PowerSums& sums : observed.sums) {
        if (sums == unread) continue;
        values.add_digits(fmt::format("{}", sums.values));
        squares.add_digits(sums.squares.high == 0 ? fmt::format("{}", sums.squares.low) : big_of(sums.squares).str());
    }
    Json json{{"at", std::move(at).node()},
              {"trials", observed.trials},
              {"curves", names},
              {"sums", nullptr},
              {"squares", nullptr}};
    json["sums"] = std::move(values).node();
    json["squares"] = std::move(squares).node();
    return json;
}

Observations observations_from(const Json& json) {
    Observations observed{counts_from(json.at("at")), trials_from(json.at("trials"))};
    require(!observed.at.empty() && observed.at.back() <= max_step_limit &&
                std::ranges::adjacent_find(observed.at, std::greater_equal{}) == observed.at.end(),
            "the observed steps are out of order");
    const auto count = [&](const char* list) {
        std::size_t items = 0;
        for_each_item(json.at(list), [&](std::string_view /*item*/) { ++items; });
        return items;
    };
    const std::size_t readings = count("sums");
    require(readings == count("squares") && readings % observed.at.size() == 0, "the observations' lists do not match");
    if (readings == 0) return observed;

    const std::vector<std::size_t> curves = stored_curves(json, readings / observed.at.size());
    const std::size_t width = std::ranges::max(curves) + 1;
    observed.sums.assign(observed.at.size() * width, unread);
    const auto each_reading = [&](const char* list, const auto& read) {
        std::size_t index = 0;
        for_each_item(json.at(list), [&](std::string_view item) {
            read(observed.sums[index / curves.size() * width + curves[index % curves.size()]], digits_of(item));
            ++index;
        });
    };
    each_reading("sums", [](PowerSums& sums, std::string_view digits) {
        constexpr std::size_t most_digits = 34;  // Of the sum of the most trials' 64-bit values.
        sums.values = static_cast<__uint128_t>(unsigned_from(digits, most_digits));
    });
    each_reading("squares", [&](PowerSums& sums, std::string_view digits) {
        sums.squares = wide_sum_of(digits);
        require(big_of(sums.squares) * observed.trials >= BigInteger(sums.values) * sums.values,
                "the sums of an observable do not fit each other");
    });
    return observed;
}

}  // namespace ringmarch::detail
