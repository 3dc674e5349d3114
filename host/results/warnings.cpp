#include <fmt/format.h>

#include "experiment/stopping_rule.hpp"
#include "results/report.hpp"
#include "results/wording.hpp"

namespace ringmarch::detail {
namespace {

/// Says one thing about many points: of the first in full, and how many more there are.
class Warning {
  public:
    explicit Warning(const Report& report) : names_point_(report.records().size() > 1) {}

    template <class Text>
    void add(const Point& point, const Text& text) {
        if (points_++ == 0) first_ = names_point_ ? fmt::format("at {}: {}", describe(point), text()) : text();
    }

    void append_to(std::vector<std::string>& warnings) const {
        if (points_ == 0) return;
        const std::size_t others = points_ - 1;
        warnings.push_back(
            others == 0 ? first_
                        : fmt::format("{} Likewise at {} more point{}.", first_, others, others == 1 ? "" : "s"));
    }

  private:
    bool names_point_;
    std::string first_;
    std::size_t points_ = 0;
};

std::string share_of_trials(std::uint64_t count, const Tally& tally) {
    return fmt::format("{} of {} trials ({})", with_commas(count), with_commas(tally.trials()),
                       percent(static_cast<double>(count), static_cast<double>(tally.trials())));
}

std::string never_text(const Point& point, const Tally& tally) {
    std::string_view cause =
        "they lock into stripes, or fill the arena, so that opposite headings can never meet again "
        "(any --stall above 0 breaks the stripes)";
    if (point.p == 0) {
        cause = "with p = 0, stable tracks of opposite headings stay so (try --until local, or p above 0)";
    } else if (point.r > 0 || point.n % 2 != 0 || point.start == Start{Density{1}} ||
               fixed_locusts(point) == point.n * point.k) {
        cause = "no cell is empty, so stable tracks of opposite headings never meet";
    }
    return fmt::format(
        "{} never reach consensus: {}. So the true mean of T is infinite, and the mean shown is over "
        "the finished trials only.",
        share_of_trials(tally.never, tally), cause);
}

std::string censored_text(const Point& point, const Tally& tally) {
    const bool may_be_stuck = point.until == Goal::global && (point.p == 1 || point.n <= 2);
    return fmt::format("{} were censored at {} steps, so the mean shown, over the finished trials only, is too low. {}",
                       share_of_trials(tally.censored, tally), with_commas(point.max_steps),
                       may_be_stuck ? "With p = 1 or n <= 2, some trials are stuck for good, whatever --max-steps is."
                                    : "Raise --max-steps.");
}

std::string_view shortfall(Verdict verdict) {
    if (verdict == Verdict::none_finish) return "no trial finishes";
    return verdict == Verdict::all_equal ? "every T is equal, so there is no spread to estimate"
                                         : "the cap of --trials came first";
}

}  // namespace

std::vector<std::string> warnings_about(const Report& report) {
    Warning never(report);
    Warning censored(report);
    for (const ReportedPoint& one : report.points()) {
        if (one.tally.never > 0) never.add(one.point, [&] { return never_text(one.point, one.tally); });
        if (one.tally.censored > 0) censored.add(one.point, [&] { return censored_text(one.point, one.tally); });
    }
    Warning incomplete(report);
    Warning surplus(report);
    std::map<Verdict, Warning> imprecise;
    for (const Record* record : report.records()) {
        if (const RangeSet missing = record->missing(); !missing.empty()) {
            incomplete.add(record->point, [&] {
                return fmt::format(
                    "{} of {} trials are missing under seed {}: {}. Merge the other shards, or run again.",
                    with_commas(missing.size()), with_commas(record->target), record->seed, missing.text());
            });
        } else if (record->demand.precision) {
            const Verdict verdict = judge_precision(record->tally, record->demand);
            if (verdict == Verdict::precise || verdict == Verdict::go_on) continue;
            imprecise.try_emplace(verdict, report).first->second.add(record->point, [&] {
                return fmt::format("stopped after {} trials without establishing the precision: {}.",
                                   with_commas(record->tally.trials()), shortfall(verdict));
            });
        } else if (record->tally.trials() > record->target) {
            surplus.add(record->point, [&] {
                return fmt::format("the store holds {} trials, more than the {} last asked for; all are shown.",
                                   with_commas(record->tally.trials()), with_commas(record->target));
            });
        }
    }
    std::vector<std::string> warnings;
    for (const Warning* warning : {&never, &censored, &incomplete, &surplus}) warning->append_to(warnings);
    for (const auto& [verdict, warning] : imprecise) warning.append_to(warnings);
    return warnings;
}

}  // namespace ringmarch::detail
