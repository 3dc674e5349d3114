#include "experiment/ledger.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <tuple>

#include "ringmarch/error.hpp"
#include "store/numbering.hpp"

namespace ringmarch::detail {
namespace {

using Identity = std::pair<Point, std::uint64_t>;

Identity identity_of(const Record& record) { return {record.point, record.seed}; }

[[noreturn]] void refuse_contradiction() {
    throw InputError(
        "two stores hold different results for the same trials, so one of them is wrong; nothing was merged");
}

/// Takes out a part whose trials are counted elsewhere, and so may keep the claim to the longest.
void subtract(Tally& whole, const Tally& part) {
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
}

/// Trials to run again, and then to add to a merged record or to take out of it.
struct Correction {
    std::size_t merged;
    bool subtracts;
    RangeSet trials;
    Record replayed;
};

/// Larger records come first, so that copies and earlier saves of one shard vanish in it.
Record merge_group(std::vector<Record> group, std::size_t index, std::deque<Correction>& corrections) {
    const auto order = [](const Record& record) {
        return std::tuple(record.done.size(), record.done.end(), record.target);
    };
    std::ranges::sort(group, std::greater{}, order);
    const Record& furthest = *std::ranges::max_element(group, {}, [](const Record& record) {
        return std::tuple(record.target, record.demand.trials, record.demand.precision);
    });
    const Record blank{furthest.point, furthest.seed, furthest.demand, furthest.target, {}, {}};
    Record merged = blank;
    for (std::size_t member = 0; member < group.size(); ++member) {
        const Record& record = group[member];
        if (member > 0 && record.done == group[member - 1].done && record.tally != group[member - 1].tally)
            refuse_contradiction();
        const RangeSet fresh = record.done.without(merged.done);
        const RangeSet shared = record.done.without(fresh);
        if (fresh.empty()) continue;
        const bool subtracts = shared.size() < fresh.size();
        if (subtracts) merged.tally += record.tally;
        if (!shared.empty()) corrections.push_back({index, subtracts, subtracts ? shared : fresh, blank});
        merged.done.add(fresh);
    }
    return merged;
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

std::vector<Record*> enrol(const Experiment& experiment, std::vector<Record>& records) {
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

std::optional<std::vector<Record>> merge_records(std::vector<std::vector<Record>> stores, const Replay& replay) {
    const std::vector<Identity> order = merged_order(stores);
    Numbering numbering = shared_numbering(stores);
    std::map<Identity, std::vector<Record>> groups;
    for (std::vector<Record>& store : stores) {
        for (Record& record : store) groups[identity_of(record)].push_back(std::move(record));
    }
    std::vector<Record> merged;
    merged.reserve(order.size());
    std::deque<Correction> corrections;
    for (const Identity& identity : order)
        merged.push_back(merge_group(std::move(groups[identity]), merged.size(), corrections));
    assign_numbers(merged, std::move(numbering));

    std::vector<Task> tasks;
    tasks.reserve(corrections.size());
    for (Correction& correction : corrections) tasks.push_back({&correction.replayed, correction.trials, false});
    if (!tasks.empty() && !replay(std::move(tasks))) return std::nullopt;
    for (const Correction& correction : corrections) {
        Tally& tally = merged[correction.merged].tally;
        if (correction.subtracts) {
            subtract(tally, correction.replayed.tally);
        } else {
            tally += correction.replayed.tally;
        }
    }
    return merged;
}

}  // namespace ringmarch::detail
