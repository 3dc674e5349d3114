#include "experiment/parts.hpp"

namespace ringmarch::detail {
namespace {

/// The first point of each goal, among some that are alike.
using ByGoal = std::array<const Point*, 2>;

/// Points that differ only in their goal and in `blank`, if there is one, come out equal.
Point without_goal(Point point, const Parameter* blank = nullptr) {
    point.until = {};
    point.max_steps = 0;
    return blank != nullptr ? without(*blank, std::move(point)) : point;
}

/// One for each kind of curve; the density stands for the number of any start. The first is p, since it sets the goal.
std::vector<const Parameter*> curve_parameters() {
    std::vector<const Parameter*> along{&parameter_named("p")};
    for (const Parameter& parameter : parameters) {
        if (&parameter != along.front() && &parameter != &locusts_parameter) along.push_back(&parameter);
    }
    return along;
}

std::map<Point, ByGoal> goals_among(const std::vector<const Point*>& points, const Parameter* blank) {
    std::map<Point, ByGoal> groups;
    for (const Point* point : points) {
        const Point*& first = groups[without_goal(*point, blank)].at(static_cast<std::size_t>(point->until));
        if (first == nullptr) first = point;
    }
    return groups;
}

bool has_both(const ByGoal& goals) { return goals[0] != nullptr && goals[1] != nullptr; }

Message mixing_message(const ByGoal& goals) {
    return {"goals are mixed along one curve: local at ",
            describe(*goals[0]),
            " and global at ",
            describe(*goals[1]),
            ". Give ",
            Mention{"until"},
            " to every run of a series."};
}

using Kind = Warning::Kind;

std::string share_of_trials(std::uint64_t count, const Tally& tally) {
    return fmt::format("{} of {} trials ({})", with_commas(count), with_commas(tally.trials()),
                       percent(static_cast<double>(count), static_cast<double>(tally.trials())));
}

Message never_message(const PointResult& result) {
    const auto& [point, tally, summary, seeds, missing, number, table_rows] = result;
    return Message{share_of_trials(tally.never, tally), " never finish: "} + cause_of_never(point) +
           (summary.mean ? ". Quote the mean as that of the others." : ". There is no mean.");
}

Message censored_message(const PointResult& result) {
    const auto& [point, tally, summary, seeds, missing, number, table_rows] = result;
    const std::string trials = share_of_trials(tally.censored, tally);
    if (!unfinished_of(point, tally).are_cut_short)
        return trials + " are stuck for good." + (summary.mean ? " Quote the mean as that of the others." : "");
    Message message{trials, " were censored at ", with_commas(point.max_steps), " steps, so there is no mean. Raise ",
                    Mention{"max_steps"}};
    if (point.reversal > 0 && point.until != Goal::local) message += Message{", or lower ", Mention{"quorum"}};
    return message + ".";
}

Message doubt_message(const Doubt& doubt) {
    return fmt::format("the interval is wide: {}. To narrow it, run {} {} trials.", cause_in_words(doubt.cause),
                       doubt.may_need_more ? "at least" : "about", with_commas(doubt.trials));
}

/// Whether the allowance has more than doubled the interval.
bool is_mostly_allowance(const PointResult& result, double confidence) {
    const Summary& summary = result.summary;
    return summary.doubt && summary.ci_high.value_or(0) - summary.mean.value_or(0) >
                                2 * student_factor(result.tally.finished, confidence) * summary.se.value_or(0);
}

/// Nothing if the stopping rule has not given up.
std::optional<std::pair<Kind, Message>> shortfall_of(const Record& record) {
    switch (judge_precision(record.point, record.tally, record.demand)) {
        case Verdict::capped:
            return {{Kind::capped,
                     {"the cap of ", Mention{"trials", std::to_string(record.demand.trials)}, " came first; ",
                      Mention{"trials", "none"}, " lifts it."}}};
        case Verdict::no_mean: return {{Kind::none_finish, "too few finish for a mean."}};
        case Verdict::all_equal: return {{Kind::all_equal, "every T is equal."}};
        case Verdict::go_on:
        case Verdict::precise: break;
    }
    return std::nullopt;
}

Message hindrance_message(Hindrance hindrance, const Tally& tally) {
    switch (hindrance) {
        case Hindrance::unfair_coins: return "the controlled one needs fair conflicts and no reversal.";
        case Hindrance::uncounted:
            return {share_of_trials(tally.trials() - tally.controls.trials(), tally),
                    " lack their controls; a run with ", Mention{"estimator", "controlled"}, " counts them."};
        case Hindrance::few_trials:
        case Hindrance::rare_chance: break;
    }
    return "the controlled one needs more trials.";
}

Message disagreement_message(const Summary& summary) {
    return fmt::format(
        "the controlled mean {:.6g} and the plain mean {:.6g} differ by more than chance allows, so the interval spans "
        "both. Run `ringmarch selftest`, and then more trials.",
        summary.mean.value_or(0), summary.plain_mean.value_or(0));
}

}  // namespace

std::optional<Warning> warning_of_mixed_goals(const std::vector<Record>& records, std::vector<Point> shown) {
    const auto differs = [&](const Record& record) { return record.point.until != records.front().point.until; };
    if (std::ranges::none_of(records, differs) || kind_of(records.front().tally) != ExperimentKind::times)
        return std::nullopt;
    std::vector<const Point*> points;
    std::set<Point> seen;
    const bool shows_all = shown.empty();
    for (const Record& record : records) {
        if (!seen.insert(record.point).second) continue;
        // A goal that names a heading is never a default.
        if (!names_a_heading(record.point.until)) points.push_back(&record.point);
        if (shows_all) shown.push_back(record.point);
    }
    const std::map<Point, ByGoal> twins = goals_among(points, nullptr);
    std::erase_if(points, [&](const Point* point) { return has_both(twins.at(without_goal(*point))); });

    std::optional<Warning> warning;
    std::set<Point> mixed;
    for (const Parameter* blank : curve_parameters()) {
        const std::map<Point, ByGoal> curves = goals_among(points, blank);
        for (const Point* point : points) {
            const ByGoal& goals = curves.at(without_goal(*point, blank));
            if (!has_both(goals)) continue;
            if (!warning) warning = {Warning::Kind::mixed_goals, {}, mixing_message(goals)};
            mixed.insert(*point);
        }
    }
    for (std::size_t index = 0; warning && index < shown.size(); ++index) {
        if (mixed.contains(shown[index])) warning->points.push_back(index);
    }
    return warning;
}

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
            return Message{"the precision is not met after ", with_commas(record.tally.trials()), " trials: "} + cause;
        });
    } else if (record.tally.trials() > record.target) {
        add(Kind::surplus_trials, record.point, index, [&] {
            return fmt::format("the store holds {} trials, more than the {} last asked for; all are shown.",
                               with_commas(record.tally.trials()), with_commas(record.target));
        });
    }
}

void WarningList::check_start(const Point& point, std::size_t index) {
    constexpr double most_excess = 2;
    const std::optional<double> density = density_of(point);
    if (!density) return;
    const double filled = true_density(point);
    if (filled <= most_excess * *density) return;
    add(Kind::denser_start, point, index, [&] {
        return Message{fmt::format("the true density is {:.3g}, since no track starts empty; for less, give ", filled),
                       Mention{"locusts"}, "."};
    });
}

void WarningList::check_outcomes(const PointResult& result, std::size_t index, double confidence) {
    const Point& point = result.point;
    const Summary& summary = result.summary;
    if (result.tally.never > 0) {
        add(Kind::never, point, index, [&] { return never_message(result); });
    } else if (summary.mean && may_mostly_lock(point) &&
               never_interval(unfinished_of(point, result.tally), result.tally, confidence).high > 0.5) {
        add(Kind::unmet_never, point, index, [] { return "most trials may never finish; run more to tell."; });
    }
    if (result.tally.censored > 0) add(Kind::censored, point, index, [&] { return censored_message(result); });
    if (is_mostly_allowance(result, confidence))
        add(Kind::doubtful, point, index, [&] { return doubt_message(summary.doubt.value()); });
    if (estimates_disagree(summary))
        add(Kind::disagreement, point, index, [&] { return disagreement_message(summary); });
    if (has_many_bins(result.tally)) add(Kind::many_bins, point, index, [] { return warning_of_many_bins().message; });
}

void WarningList::check_controls(const PointResult& result, std::size_t index) {
    const Point& point = result.point;
    if (!result.summary.mean) return;
    if (const std::optional<Hindrance> hindrance = hindrance_to_controls(point, result.tally)) {
        add(Kind::uncontrolled, point, index,
            [&] { return "the mean is the plain one, since " + hindrance_message(*hindrance, result.tally); });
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

void warn_of_plain_means(Results& results, const std::function<std::optional<Estimator>(std::size_t)>& asked) {
    WarningList warnings;
    for (std::size_t index = 0; index < results.points.size(); ++index) {
        if (asked(index) == Estimator::controlled) warnings.check_controls(results.points[index], index);
    }
    std::ranges::move(warnings.all(), std::back_inserter(results.warnings));
}

std::vector<Warning> warnings_about(const StoreWriter& store) {
    const std::optional<std::string>& node = store.lock().silent_node();
    if (!node) return {};
    return {{Kind::unlocked_store,
             {},
             fmt::format(
                 "a run on {} had not released {}, and gave no sign of life; if it wakes, it will stop without saving",
                 *node, store.folder().string())}};
}

Warning warning_of_recount(std::uint64_t trials) {
    return {Kind::recounted,
            {},
            {with_commas(trials), " stored trials are run again to count their controls; ",
             Mention{"estimator", "auto"}, " does without."}};
}

Warning warning_of_many_bins() {
    return {Kind::many_bins,
            {},
            {fmt::format("a histogram has over {} bins, and grows with the trials; ", with_commas(many_bins)),
             Mention{"resolution", "0.1%"}, " bounds it, and keeps the mean exact."}};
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
