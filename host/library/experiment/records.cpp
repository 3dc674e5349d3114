#include "experiment/parts.hpp"
#include "schema/labels.hpp"

namespace ringmarch::detail {
namespace {

[[noreturn]] void refuse_contradiction() {
    throw InputError(
        "two stores hold different results for the same trials, so one of them is wrong; nothing was merged");
}

void subtract_observations(Observations& whole, const Observations& part) {
    whole.trials -= part.trials;
    for (std::size_t index = 0; index < part.sums.size(); ++index) {
        PowerSums& own = whole.sums[index];
        if (own == unread) continue;
        if (own.values < part.sums[index].values) refuse_contradiction();
        own.values -= part.sums[index].values;
        own.squares += -part.sums[index].squares;
    }
}

/// Takes out a part whose trials are counted elsewhere, and so may keep the claim to the longest.
void subtract_outcomes(Tally& whole, const Tally& part) {
    auto bin = whole.histogram.begin();
    for (const Bin& taken : part.histogram) {
        bin = std::ranges::lower_bound(bin, whole.histogram.end(), taken.steps, {}, &Bin::steps);
        if (bin == whole.histogram.end() || bin->steps != taken.steps || bin->count < taken.count)
            refuse_contradiction();
        bin->count -= taken.count;
    }
    if (whole.never < part.never || whole.censored < part.censored || whole.clockwise < part.clockwise)
        refuse_contradiction();
    std::erase_if(whole.histogram, [](const Bin& left) { return left.count == 0; });
    whole.finished -= part.finished;
    whole.never -= part.never;
    whole.censored -= part.censored;
    whole.clockwise -= part.clockwise;
    whole.steps -= part.steps;
    subtract_observations(whole.observed, part.observed);
    if (whole.binning && part.binning) {
        whole.binning->times -= part.binning->times;
        whole.binning->squares += -part.binning->squares;
    }
}

/// Adds up the records of one point and seed, so that each trial counts once. Where two share only some trials, the
/// sum needs a correction, from running the smaller part again.
class Overlaps {
  public:
    /// `merged` has no trials yet, and must stay in its place until `correct`.
    /// Throws `InputError` if two records differ on the same trials.
    void unite(std::vector<Record> group, Record& merged) {
        std::vector<Holding> outcomes;
        std::vector<Holding> controls;
        // Or stores with and without an observable would seem to contradict each other.
        Observations all;
        for (const Record& record : group) all += record.tally.observed;
        for (Record& record : group) {
            share_unread(record.tally.observed, all);
            controls.push_back({std::move(record.counted), {}});
            std::swap(controls.back().tally.controls, record.tally.controls);
            outcomes.push_back({std::move(record.done), std::move(record.tally)});
        }
        merged.done = add_up(std::move(outcomes), Part::outcomes, merged);
        merged.counted = add_up(std::move(controls), Part::controls, merged);
        if (const RangeSet uncounted = merged.done.without(merged.settled()); !uncounted.empty()) {
            correct_later(merged, uncounted, Part::controls, false);
            merged.counted = merged.done;
            uncounted_trials_ += uncounted.size();
        }
    }

    /// What must be run before `correct`.
    std::vector<Task> tasks() {
        return mapped(reruns_, [](Rerun& rerun) { return Task{&rerun.record, rerun.trials, false}; });
    }

    /// Of those trials, the ones that no store has controls for.
    [[nodiscard]] std::uint64_t uncounted_trials() const { return uncounted_trials_; }

    void correct() {
        for (const auto& [rerun, part, subtracts] : corrections_) {
            Tally& tally = rerun->merged->tally;
            Tally outcomes = rerun->record.tally;
            ControlSums controls = std::exchange(outcomes.controls, {});
            if (part == Part::controls) {
                for (WideSum& sum : controls.products) sum = subtracts ? -sum : sum;
                tally.controls += controls;
            } else if (subtracts) {
                subtract_outcomes(tally, outcomes);
            } else {
                tally += outcomes;
            }
        }
    }

  private:
    /// A record's controls may cover fewer trials than the rest of its tally, so the two are added up apart.
    enum class Part : std::uint8_t { outcomes, controls };

    struct Holding {
        RangeSet trials;
        Tally tally;
    };

    struct Rerun {
        Record* merged;
        RangeSet trials;
        Record record;
    };

    struct Correction {
        const Rerun* rerun;
        Part part;
        bool subtracts;
    };

    /// Larger holdings come first, so that copies and earlier saves of one shard vanish in it.
    RangeSet add_up(std::vector<Holding> holdings, Part part, Record& merged) {
        std::ranges::sort(holdings, std::greater{},
                          [](const Holding& one) { return std::pair(one.trials.size(), one.trials.end()); });
        RangeSet all;
        for (std::size_t index = 0; index < holdings.size(); ++index) {
            const auto& [trials, tally] = holdings[index];
            if (index > 0 && trials == holdings[index - 1].trials && tally != holdings[index - 1].tally)
                refuse_contradiction();
            const RangeSet fresh = trials.without(all);
            const RangeSet shared = trials.without(fresh);
            if (fresh.empty()) continue;
            const bool subtracts = shared.size() < fresh.size();
            if (subtracts) merged.tally += tally;
            if (!shared.empty()) correct_later(merged, subtracts ? shared : fresh, part, subtracts);
            all.add(fresh);
        }
        return all;
    }

    void correct_later(Record& merged, const RangeSet& trials, Part part, bool subtracts) {
        Rerun* rerun = nullptr;
        for (auto own = reruns_.rbegin(); own != reruns_.rend() && own->merged == &merged; ++own) {
            if (own->trials == trials) rerun = &*own;
        }
        if (rerun == nullptr) {
            const Record blank{merged.point, merged.seed, {}, 0, {}, empty_like(merged.tally)};
            rerun = &reruns_.emplace_back(Rerun{&merged, trials, blank});
        }
        if (part == Part::controls) rerun->record.demand.estimator = Estimator::controlled;
        corrections_.push_back({rerun, part, subtracts});
    }

    std::deque<Rerun> reruns_;
    std::vector<Correction> corrections_;
    std::uint64_t uncounted_trials_ = 0;
};

using Identity = std::pair<Point, std::uint64_t>;

Identity identity_of(const Record& record) { return {record.point, record.seed}; }

/// With no trials yet, and the demand of the record that asks for most.
Record blank_for(const std::vector<Record>& group) {
    const Record& furthest = *std::ranges::max_element(group, {}, [](const Record& record) {
        return std::tuple(record.target, record.demand.trials, record.demand.precision);
    });
    Record blank{furthest.point, furthest.seed, furthest.demand, furthest.target, {}, empty_like(furthest.tally)};
    blank.is_piloted = std::ranges::any_of(group, &Record::is_piloted);
    blank.rows = std::ranges::max_element(group, {}, &Record::rows)->rows;
    return blank;
}

/// The stores' own order if they agree on one, and otherwise ascending.
std::vector<Identity> merged_order(const std::vector<std::vector<Record>>& stores) {
    std::vector<std::vector<Point>> orders;
    std::set<Identity> all;
    for (const std::vector<Record>& store : stores) {
        std::vector<Point> points;
        std::set<Point> seen;
        for (const Record& record : store) {
            all.insert(identity_of(record));
            if (seen.insert(record.point).second) points.push_back(record.point);
        }
        if (!points.empty()) orders.push_back(std::move(points));
    }
    std::vector<Identity> order(all.begin(), all.end());
    if (!orders.empty() && std::ranges::count(orders, orders.front()) == std::ssize(orders)) {
        std::map<Point, std::size_t> place;
        for (const Point& point : orders.front()) place.emplace(point, place.size());
        std::ranges::stable_sort(order, {}, [&](const Identity& identity) { return place.at(identity.first); });
    }
    return order;
}

/// The stores' own if they agree on one, and otherwise none.
Numbering shared_numbering(const std::vector<std::vector<Record>>& stores) {
    Numbering shared = stores.empty() ? Numbering{} : numbering_of(stores.front());
    const auto agrees = [&](const std::vector<Record>& store) { return numbering_of(store) == shared; };
    return std::ranges::all_of(stores, agrees) ? std::move(shared) : Numbering{};
}

}  // namespace

std::vector<Record*> records_for(const Experiment& experiment, std::vector<Record>& records) {
    Numbering known = numbering_of(records);
    std::map<Identity, std::size_t> place;
    for (const Record& record : records) place.emplace(identity_of(record), place.size());
    std::vector<std::size_t> own;
    for (const Point& point : experiment.points) {
        const auto [found, added] = place.emplace(Identity{point, experiment.seed}, records.size());
        if (added) records.push_back({point, experiment.seed, {}, 0, {}, {}});
        own.push_back(found->second);
    }
    assign_numbers(records, std::move(known));
    if (own.size() == records.size()) {
        records = mapped(own, [&](std::size_t index) { return std::move(records[index]); });
        std::iota(own.begin(), own.end(), 0);
    }
    return mapped(own, [&](std::size_t index) { return &records[index]; });
}

std::vector<LabelledRows> rows_by_point(const Experiment& experiment) {
    const TableRows& table = experiment.rows;
    std::vector<LabelledRows> rows(experiment.points.size());
    for (std::size_t row = 0; row < table.points.size(); ++row)
        rows.at(table.points[row])[row] = table.labels.empty() ? RowLabels{} : table.labels.at(row);
    return rows;
}

void keep_rows(const Experiment& experiment, const std::vector<Record*>& own, const std::vector<Record>& records) {
    const TableRows& table = experiment.rows;
    if (table.points.size() <= own.size() && std::ranges::all_of(table.labels, &RowLabels::empty)) return;
    std::vector<LabelledRows> rows = rows_by_point(experiment);
    const auto are_kept = [](const LabelledRows& given, const Record* record) {
        return have_same_labels(given, record->rows);
    };
    if (own.size() < records.size() && std::ranges::equal(rows, own, are_kept)) return;
    for (Record* record : own) record->rows.clear();
    std::size_t first = 0;
    for (const Record& record : records)
        first = std::max(first, record.rows.empty() ? 0 : record.rows.rbegin()->first + 1);
    for (std::size_t index = 0; index < own.size(); ++index) {
        for (auto& [position, labels] : rows[index]) own[index]->rows[first + position] = std::move(labels);
    }
}

std::optional<std::vector<Record>> merge_records(std::vector<std::vector<Record>> stores, const Replay& replay,
                                                 Estimator estimator) {
    const std::vector<Identity> order = merged_order(stores);
    Numbering numbering = shared_numbering(stores);
    std::map<Identity, std::vector<Record>> groups;
    std::set<Point> plain;
    for (std::vector<Record>& store : stores) {
        for (Record& record : store) {
            if (!record.is_controlled() || record.counted != record.done) plain.insert(record.point);
            groups[identity_of(record)].push_back(std::move(record));
        }
    }
    Overlaps overlaps;
    std::vector<Record> merged;
    merged.reserve(order.size());  // The overlaps keep pointers to them.
    for (const Identity& identity : order) {
        std::vector<Record>& group = groups[identity];
        Record& record = merged.emplace_back(blank_for(group));
        const bool is_plain = estimator == Estimator::automatic
                                  ? plain.contains(record.point)
                                  : estimator == Estimator::plain || !has_known_controls(record.point);
        record.demand.estimator = is_plain ? Estimator::plain : Estimator::controlled;
        overlaps.unite(std::move(group), record);
    }
    assign_numbers(merged, std::move(numbering));

    if (std::vector<Task> tasks = overlaps.tasks(); !tasks.empty()) {
        if (!replay(std::move(tasks), overlaps.uncounted_trials())) return std::nullopt;
    }
    overlaps.correct();
    return merged;
}

}  // namespace ringmarch::detail
