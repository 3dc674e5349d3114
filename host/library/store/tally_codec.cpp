#include "store/tally_codec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "statistics/big_integer.hpp"
#include "store/json_values.hpp"
#include "text/long_list.hpp"

namespace ringmarch::detail {
namespace {

/// Numbers past 64 bits are decimal text, since JSON readers would round them.
BigInteger unsigned_from(std::string_view digits, std::size_t most_digits) {
    require(
        !digits.empty() && digits.size() <= most_digits && digits.find_first_not_of("0123456789") == std::string::npos,
        "a sum is not a whole number");
    BigInteger number = 0;
    for (const char digit : digits) number = 10 * number + (digit - '0');
    return number;
}

StepCount steps_from(const Json& json) { return static_cast<StepCount>(unsigned_from(json.get<std::string>(), 30)); }

WideSum wide_sum_of(std::string_view text) {
    const bool negative = text.starts_with('-');
    const WideSum size = wide_of(unsigned_from(text.substr(negative ? 1 : 0), 60));
    return negative ? -size : size;
}

WideSum wide_sum_from(const Json& json) { return wide_sum_of(json.get<std::string>()); }

std::string_view digits_of(std::string_view item) {
    require(item.size() >= 2 && item.front() == '"', "a sum is not decimal text");
    return item.substr(1, item.size() - 2);
}

std::vector<std::uint64_t> counts_from(const Json& list) {
    std::vector<std::uint64_t> counts;
    for_each_item(list, [&](std::string_view item) {
        const auto [end, error] = std::from_chars(item.data(), item.data() + item.size(), counts.emplace_back());
        require(error == std::errc{} && end == item.data() + item.size(), "a count is not a whole number");
    });
    return counts;
}

Json binning_json(const Binning& binning) {
    return {{"resolution", binning.resolution},
            {"sum", fmt::format("{}", binning.times)},
            {"squares", big_of(binning.squares).str()}};
}

Binning binning_from(const Json& json) {
    return {share_from(json.at("resolution")), steps_from(json.at("sum")), wide_sum_from(json.at("squares"))};
}

void check_binning(const Tally& tally, const Binning& binning) {
    const auto is_an_edge = [&](const Bin& bin) { return binning.lowest_beside(bin.steps) == bin.steps; };
    require(std::ranges::all_of(tally.histogram, is_an_edge), "a bin does not fit the resolution");
    require(!tally.longest || binning.lowest_beside(tally.longest->steps) == tally.histogram.back().steps,
            "the longest trial is not in the last bin");
    require(big_of(binning.squares) * tally.finished >= BigInteger(binning.times) * binning.times,
            "the sums of T do not fit each other");
}

Json observations_json(const Observations& observed) {
    LongList at;
    for (const std::uint64_t step : observed.at) at.add(step);
    LongList values;
    LongList squares;
    for (const PowerSums& sums : observed.sums) {
        values.add_digits(fmt::format("{}", sums.values));
        squares.add_digits(sums.squares.high == 0 ? fmt::format("{}", sums.squares.low) : big_of(sums.squares).str());
    }
    Json json{{"at", std::move(at).node()}, {"trials", observed.trials}, {"sums", nullptr}, {"squares", nullptr}};
    json["sums"] = std::move(values).node();
    json["squares"] = std::move(squares).node();
    return json;
}

Observations observations_from(const Json& json) {
    Observations observed{counts_from(json.at("at")), trials_from(json.at("trials"))};
    require(!observed.at.empty() && observed.at.back() <= max_step_limit &&
                std::ranges::adjacent_find(observed.at, std::greater_equal{}) == observed.at.end(),
            "the observed steps are out of order");
    std::size_t readings = 0;
    for_each_item(json.at("sums"), [&](std::string_view /*item*/) { ++readings; });
    observed.sums.reserve(readings);
    for_each_item(json.at("sums"), [&](std::string_view item) {
        constexpr std::size_t most_digits = 34;  // Of the sum of the most trials' 64-bit values.
        observed.sums.push_back({static_cast<__uint128_t>(unsigned_from(digits_of(item), most_digits))});
    });
    std::size_t index = 0;
    for_each_item(json.at("squares"), [&](std::string_view item) {
        require(index < readings, "the observations' lists do not match");
        PowerSums& sums = observed.sums[index++];
        sums.squares = wide_sum_of(digits_of(item));
        require(big_of(sums.squares) * observed.trials >= BigInteger(sums.values) * sums.values,
                "the sums of an observable do not fit each other");
    });
    require(index == readings, "the observations' lists do not match");
    return observed;
}

}  // namespace

Json tally_json(const Tally& tally) {
    LongList times;
    LongList counts;
    for (const Bin& bin : tally.histogram) {
        times.add(bin.steps);
        counts.add(bin.count);
    }
    Json json{{"finished", tally.finished},
              {"never", tally.never},
              {"censored", tally.censored},
              {"clockwise", tally.clockwise},
              {"steps", fmt::format("{}", tally.steps)},
              {"longest",
               tally.longest ? Json{{"seed", tally.longest->seed}, {"trial", tally.longest->trial}} : Json(nullptr)},
              {"times", nullptr},
              {"counts", nullptr}};
    json["times"] = std::move(times).node();
    json["counts"] = std::move(counts).node();
    if (tally.binning) {
        json["binning"] = binning_json(*tally.binning);
        if (tally.longest) json["longest"]["steps"] = tally.longest->steps;
    }
    for (const WideSum& sum : tally.controls.products) json["controls"].push_back(big_of(sum).str());
    if (!tally.observed.at.empty()) json["observed"] = observations_json(tally.observed);
    return json;
}

Tally tally_from(const Json& json) {
    Tally tally;
    tally.finished = trials_from(json.at("finished"));
    tally.never = trials_from(json.at("never"));
    tally.censored = trials_from(json.at("censored"));
    tally.clockwise = trials_from(json.at("clockwise"));
    tally.steps = steps_from(json.at("steps"));
    const std::vector<std::uint64_t> times = counts_from(json.at("times"));
    const std::vector<std::uint64_t> counts = counts_from(json.at("counts"));
    require(times.size() == counts.size(), "the histogram's lists do not match");
    StepCount counted = 0;
    tally.histogram.reserve(times.size());
    for (std::size_t index = 0; index < times.size(); ++index) {
        const Bin bin{times[index], counts[index]};
        require(bin.count > 0 && (index == 0 || bin.steps > tally.histogram.back().steps),
                "the histogram is out of order");
        counted += bin.count;
        tally.histogram.push_back(bin);
    }
    require(counted == tally.finished && tally.clockwise <= tally.finished, "the counts do not add up");
    if (json.contains("binning")) tally.binning = binning_from(json.at("binning"));
    if (tally.finished > 0) {
        const Json& longest = json.at("longest");
        tally.longest = {tally.binning ? count_from(longest.at("steps")) : tally.histogram.back().steps,
                         count_from(longest.at("seed")), trials_from(longest.at("trial"))};
    }
    if (tally.binning) check_binning(tally, *tally.binning);
    if (json.contains("controls")) {
        for (const Json& sum : json.at("controls")) tally.controls.products.push_back(wide_sum_from(sum));
    }
    if (json.contains("observed")) tally.observed = observations_from(json.at("observed"));
    return tally;
}

}  // namespace ringmarch::detail
