#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "experiment/experiment.hpp"
#include "ringmarch/summary.hpp"
#include "store/manifest.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

/// A point's results under all its seeds.
struct ReportedPoint {
    const Point& point;
    const Tally& tally;
    std::vector<std::uint64_t> seeds;
    Summary summary;
};

/// Records as users see them, pooled by point and summarised. It refers to the records, which must outlive it.
class Report {
  public:
    Report(const std::vector<const Record*>& records, RunInfo info);
    Report(const std::vector<Record>& records, RunInfo info);
    Report(const Report&) = delete;
    Report& operator=(const Report&) = delete;

    [[nodiscard]] const std::vector<ReportedPoint>& points() const { return points_; }
    [[nodiscard]] const std::vector<const Record*>& records() const { return records_; }
    [[nodiscard]] const std::vector<std::uint64_t>& seeds() const { return seeds_; }
    [[nodiscard]] const RunInfo& info() const { return info_; }

  private:
    std::vector<const Record*> records_;
    RunInfo info_;
    std::deque<Tally> pooled_;
    std::vector<ReportedPoint> points_;
    std::vector<std::uint64_t> seeds_;
};

enum class Format : std::uint8_t { table, csv, json };

void write_report(const Report& report, Format format, const Sink& write);

void write_table(const Report& report, const Sink& write);
void write_json(const Report& report, const Sink& write);
void write_summary_csv(const Report& report, const Sink& write);
void write_histograms_csv(const Report& report, const Sink& write);

/// What a reader must know before quoting the numbers: unfinished trials, missing ones, precision not reached.
std::vector<std::string> warnings_about(const Report& report);

}  // namespace ringmarch::detail
