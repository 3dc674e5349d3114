#include "results/report.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace ringmarch::detail {
namespace {

std::vector<const Record*> addresses_of(const std::vector<Record>& records) {
    std::vector<const Record*> addresses;
    addresses.reserve(records.size());
    for (const Record& record : records) addresses.push_back(&record);
    return addresses;
}

std::vector<std::uint64_t> seeds_of(const std::vector<const Record*>& records) {
    std::set<std::uint64_t> seeds;
    for (const Record* record : records) seeds.insert(record->seed);
    return {seeds.begin(), seeds.end()};
}

}  // namespace

Report::Report(const std::vector<Record>& records, RunInfo info) : Report(addresses_of(records), std::move(info)) {}

Report::Report(const std::vector<const Record*>& records, RunInfo info)
    : records_(records), info_(std::move(info)), seeds_(seeds_of(records)) {
    std::map<Point, std::vector<const Record*>> by_point;
    for (const Record* record : records) by_point[record->point].push_back(record);
    for (const Record* record : records) {
        const std::vector<const Record*>& alike = by_point[record->point];
        if (record != alike.front()) continue;
        const Tally* tally = &record->tally;
        if (alike.size() > 1) {
            Tally& pool = pooled_.emplace_back();
            for (const Record* member : alike) pool += member->tally;
            tally = &pool;
        }
        points_.push_back({record->point, *tally, seeds_of(alike), summarise(*tally, info_.confidence)});
    }
}

void write_report(const Report& report, Format format, const Sink& write) {
    switch (format) {
        case Format::table: write_table(report, write); break;
        case Format::csv: write_summary_csv(report, write); break;
        case Format::json: write_json(report, write); break;
    }
}

}  // namespace ringmarch::detail
