#include "store/tally_codec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "statistics/big_integer.hpp"
#include "store/json_values.hpp"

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

/// The most trials' 64-bit values add up to 34 digits.
__uint128_t sum_of_values_from(const Json& json) {
    return static_cast<__uint128_t>(unsigned_from(json.get<std::string>(), 34));
}

WideSum wide_sum_from(const Json& json) {
    const auto text = json.get<std::string>();
    const bool negative = text.starts_with('-');
    const WideSum size = wide_of(unsigned_from(std::string_view(text).substr(negative ? 1 : 0), 60));
    return negative ? -size : size;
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
    Json::array_t values;
    Json::array_t squares;
    for (const PowerSums& sums : observed.sums) {
        values.emplace_back(fmt::format("{}", sums.values));
        squares.emplace_back(sums.squares.high == 0 ? fmt::format("{}", sums.squares.low) : big_of(sums.squares).str());
    }
    Json json{{"at", observed.at}, {"trials", observed.trials}, {"sums", nullptr}, {"squares", nullptr}};
    json["sums"] = std::move(values);
    json["squares"] = std::move(squares);
    return json;
}

Observations observations_from(const Json& json) {
    Observations observed{{}, trials_from(json.at("trials"))};
    for (const Json& step : json.at("at")) {
        require(count_from(step) <= max_step_limit && (observed.at.empty() || count_from(step) > observed.at.back()),
                "the observed steps are out of order");
        observed.at.push_back(count_from(step));
    }
    const Json& values = json.at("sums");
    const Json& squares = json.at("squares");
    require(!observed.at.empty() && values.is_array() && squares.is_array() && values.size() == squares.size(),
            "the observations' lists do not match");
    observed.sums.reserve(values.size());
    for (std::size_t index = 0; index < values.size(); ++index) {
        const PowerSums sums{sum_of_values_from(values[index]), wide_sum_from(squares[index])};
        require(big_of(sums.squares) * observed.trials >= BigInteger(sums.values) * sums.values,
                "the sums of an observable do not fit each other");
        observed.sums.push_back(sums);
    }
    return observed;
}

}  // namespace

Json tally_json(const Tally& tally) {
    Json::array_t times;
    Json::array_t counts;
    for (const Bin& bin : tally.histogram) {
        times.emplace_back(bin.steps);
        counts.emplace_back(bin.count);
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
    json["times"] = std::move(times);
    json["counts"] = std::move(counts);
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
    const Json& times = json.at("times");
    const Json& counts = json.at("counts");
    require(times.is_array() && counts.is_array() && times.size() == counts.size(),
            "the histogram's lists do not match");
    StepCount counted = 0;
    tally.histogram.reserve(times.size());
    for (std::size_t index = 0; index < times.size(); ++index) {
        const Bin bin{count_from(times[index]), trials_from(counts[index])};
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
