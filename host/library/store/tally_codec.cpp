#include "store/tally_codec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "schema/experiment_kind.hpp"
#include "statistics/big_integer.hpp"
#include "store/curves_codec.hpp"
#include "store/json_values.hpp"
#include "text/long_list.hpp"

namespace ringmarch::detail {
namespace {

StepCount steps_from(const Json& json) { return static_cast<StepCount>(unsigned_from(json.get<std::string>(), 30)); }

WideSum wide_sum_from(const Json& json) { return wide_sum_of(json.get<std::string>()); }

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
    if (kind_of(tally) == ExperimentKind::curves) json["observed"] = observations_json(tally.observed);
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
