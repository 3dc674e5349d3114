#include "experiment/records.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "experiment/overlaps.hpp"
#include "schema/rows.hpp"
#include "statistics/binning.hpp"
#include "store/numbering.hpp"

namespace ringmarch::detail {
namespace {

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
        std::vector<Record> ordered;
        ordered.reserve(records.size());
        for (std::size_t& index : own) ordered.push_back(std::move(records[std::exchange(index, ordered.size())]));
        records = std::move(ordered);
    }
    std::vector<Record*> pointers;
    pointers.reserve(own.size());
    for (const std::size_t index : own) pointers.push_back(&records[index]);
    return pointers;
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
