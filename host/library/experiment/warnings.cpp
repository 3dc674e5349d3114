#include "experiment/warnings.hpp"

#include <fmt/format.h>

#include <array>

#include "model/traits.hpp"
#include "schema/parameters.hpp"
#include "statistics/allowance.hpp"
#include "statistics/binning.hpp"
#include "statistics/controlled.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

using Kind = Warning::Kind;

std::string share_of_trials(std::uint64_t count, const Tally& tally) {
    return fmt::format("{} of {} trials ({})", with_commas(count), with_commas(tally.trials()),
                       percent(static_cast<double>(count), static_cast<double>(tally.trials())));
}

Message never_message(const Point& point, const Tally& tally) {
    return Message{share_of_trials(tally.never, tally), " never reach consensus: "} + cause_of_never(point) +
           ". So the true mean of T is infinite, and the mean shown is over the finished trials only.";
}

Message unmet_never_message(const Point& point, const Tally& tally) {
    return Message{"some trials may never reach consensus, though none of these ", with_commas(tally.trials()),
                   " showed it: "} +
           cause_of_never(point) +
           ". Then the true mean of T is infinite, and the mean shown is that of the trials that finish.";
}

Message doubt_message(const Doubt& doubt, const Tally& tally) {
    const std::string widened = fmt::format("the interval for the mean of {} trials is doubtful, and was widened: {}. ",
                                            with_commas(tally.finished), cause_in_words(doubt.cause));
    if (doubt.may_need_more)
        return widened + fmt::format("To settle it, try {} trials or more.", with_commas(doubt.trials));
    return widened + fmt::format("About {} trials would settle it.", with_commas(doubt.trials));
}

Message censored_message(const Point& point, const Tally& tally) {
    const std::string effect =
        fmt::format("{} were censored at {} steps, so the mean shown, over the finished trials only, is too low. ",
                    share_of_trials(tally.censored, tally), with_commas(point.max_steps));
    if (point.reversal > 0) {
        const Message quorum =
            point.until == Goal::local ? Message{Mention{"until", "global"}, " with a "} : "a lower ";
        return Message{effect, "Reversals keep undoing agreement, so the goal can take astronomically long. Try "} +
               quorum + Message{Mention{"quorum"}, "; or if many trials did finish, raise ", Mention{"max_steps"}, "."};
    }
    if (point.until != Goal::local && (point.p == 1 || point.n <= 2))
        return {effect, "With p = 1 or n <= 2, some trials are stuck for good, whatever ", Mention{"max_steps"},
                " is."};
    return {effect, "Raise ", Mention{"max_steps"}, "."};
}

/// Nothing if the stopping rule has not given up.
std::optional<std::pair<Kind, Message>> shortfall_of(const Record& record) {
    switch (judge_precision(record.point, record.tally, record.demand)) {
        case Verdict::capped:
            return {{Kind::capped,
                     {"the cap of ", Mention{"trials", std::to_string(record.demand.trials)}, " came first; ",
                      Mention{"trials", "none"}, " lifts it."}}};
        case Verdict::none_finish: return {{Kind::none_finish, "no trial finishes."}};
        case Verdict::all_equal: return {{Kind::all_equal, "every T is equal, so there is no spread to estimate."}};
        case Verdict::go_on:
        case Verdict::precise: break;
    }
    return std::nullopt;
}

Message hindrance_message(Hindrance hindrance, const Tally& tally) {
    const Message plain = "the mean shown is the plain one, since ";
    if (hindrance == Hindrance::unfair_coins) {
        return plain + Message{"the means of the controls are not known with ",
                               Mention{"clockwise_wins"},
                               ", ",
                               Mention{"backing"},
                               " or ",
                               Mention{"reversal"},
                               "."};
    }
    if (hindrance == Hindrance::uncounted) {
        return plain + Message{share_of_trials(tally.trials() - tally.controls.trials(), tally),
                               " lack their controls; a run or a merge with ", Mention{"estimator", "controlled"},
                               " counts them."};
    }
    if (hindrance == Hindrance::few_trials) {
        return plain + fmt::format("the controlled one needs {} finished trials and there are {}.",
                                   fewest_fitted_trials, tally.finished);
    }
    return plain +
           "a chance of the model is so near 0 or 1 that these trials have hardly met it, and a controlled interval "
           "could miss its effect; more trials help.";
}

Message disagreement_message(const Summary& summary) {
    return fmt::format(
        "the controlled mean {:.6g} and the plain mean {:.6g} (standard error {:.2g}) differ by more than chance "
        "allows. Quote neither before `ringmarch selftest` passes and another seed agrees.",
        summary.mean.value_or(0), summary.plain_mean.value_or(0), summary.plain_se.value_or(0));
}

}  // namespace

void WarningList::add(Kind kind, const Point& point, std::size_t index, const std::function<Message()>& words) {
    Gathered& gathered = gathered_[kind];
    gathered.points.insert(index);
    if (gathered.cases++ > 0) return;
    gathered.first = Message{"at ", describe(point), ": "} + words();
}

void WarningList::check_trials(const Record& record, std::size_t index) {
    if (const RangeSet missing = record.missing(); !missing.empty()) {
        add(Kind::missing_trials, record.point, index, [&] {
            return fmt::format("{} of {} trials are missing under seed {}: {}. Merge the other shards, or run again.",
                               with_commas(missing.size()), with_commas(record.target), record.seed, missing.text());
        });
    } else if (record.demand.precision) {
        const auto shortfall = shortfall_of(record);
        if (!shortfall) return;
        add(shortfall->first, record.point, index, [&, &cause = shortfall->second] {
            return Message{"stopped after ", with_commas(record.tally.trials()),
                           " trials without establishing the precision: "} +
                   cause;
        });
    } else if (record.tally.trials() > record.target) {
        add(Kind::surplus_trials, record.point, index, [&] {
            return fmt::format("the store holds {} trials, more than the {} last asked for; all are shown.",
                               with_commas(record.tally.trials()), with_commas(record.target));
        });
    }
}

void WarningList::check_start(const Point& point, std::size_t index) {
    constexpr double most_excess = 1.25;
    const std::optional<double> density = density_of(point);
    if (!density) return;
    const double locusts = mean_locusts(point);
    const double true_density = locusts / (point.n * point.k);
    if (true_density <= most_excess * *density) return;
    add(Kind::denser_start, point, index, [&] {
        return Message{
            fmt::format("the true density is {:.3g}, or {:.4g} locusts on average, since every track gets at "
                        "least {}; a start with ",
                        true_density, locusts, point.n > 1 ? "two" : "one"),
            Mention{"locusts"}, " has no such minimum."};
    });
}

void WarningList::check_outcomes(const PointResult& result, std::size_t index) {
    const Point& point = result.point;
    if (result.tally.never > 0) add(Kind::never, point, index, [&] { return never_message(point, result.tally); });
    if (result.tally.never == 0 && result.tally.finished > 0 && can_end_never(point))
        add(Kind::unmet_never, point, index, [&] { return unmet_never_message(point, result.tally); });
    if (const std::optional<Doubt>& doubt = result.summary.doubt)
        add(Kind::doubtful, point, index, [&] { return doubt_message(*doubt, result.tally); });
    if (result.tally.censored > 0)
        add(Kind::censored, point, index, [&] { return censored_message(point, result.tally); });
    if (has_many_bins(result.tally)) add(Kind::many_bins, point, index, [] { return warning_of_many_bins().message; });
}

void WarningList::check_controls(const PointResult& result, std::size_t index) {
    const Point& point = result.point;
    if (result.tally.finished == 0) return;
    if (const std::optional<Hindrance> hindrance = hindrance_to_controls(point, result.tally)) {
        add(Kind::uncontrolled, point, index, [&] { return hindrance_message(*hindrance, result.tally); });
    } else if (estimates_disagree(result.summary)) {
        add(Kind::disagreement, point, index, [&] { return disagreement_message(result.summary); });
    }
}

std::vector<Warning> WarningList::all() const {
    std::vector<Warning> warnings;
    for (const auto& [kind, gathered] : gathered_) {
        Message message = gathered.first;
        if (const std::size_t others = gathered.cases - 1; others > 0)
            message += fmt::format(" Likewise at {} more point{}.", others, others == 1 ? "" : "s");
        warnings.push_back({kind, {gathered.points.begin(), gathered.points.end()}, std::move(message)});
    }
    return warnings;
}

std::vector<Warning> warnings_about(const StoreWriter& store) {
    if (store.is_locked()) return {};
    return {{Kind::unlocked_store,
             {},
             fmt::format("the file system of {} has no locks; start no second run on it", store.folder().string())}};
}

Warning warning_of_recount(std::uint64_t trials) {
    return {Kind::recounted,
            {},
            {with_commas(trials),
             " stored trials lack their controls, and are run again to count them. No result is lost; ",
             Mention{"estimator", "plain"}, " does without."}};
}

Warning warning_of_many_bins() {
    return {
        Kind::many_bins,
        {},
        {fmt::format("a histogram has over {} bins, one for each T, and its memory and files grow with the trials. ",
                     with_commas(many_bins)),
         Mention{"resolution", "0.1%"}, " bounds them, and keeps the mean and its interval exact."}};
}

}  // namespace ringmarch::detail

std::string_view ringmarch::name_of(Warning::Kind kind) {
    constexpr auto names = std::to_array<std::string_view>(
        {"never",        "censored",       "missing_trials", "surplus_trials", "capped",       "none_finish",
         "all_equal",    "unlocked_store", "empty_store",    "kept_file",      "failed_gpu",   "recounted",
         "uncontrolled", "disagreement",   "many_bins",      "doubtful",       "unmet_never",  "denser_start",
         "mixed_goals",  "left_out",       "too_few_points", "odd_and_even",   "half_filling", "not_smooth",
         "thin_sweep",   "loose_curve",    "outside_curve"});
    static_assert(names.size() == static_cast<std::size_t>(Warning::Kind::outside_curve) + 1);
    return names.at(static_cast<std::size_t>(kind));
}
