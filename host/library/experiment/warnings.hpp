#pragma once

/// A point's default goal depends on the rest of its sweep, so points that were run one by one can differ in it.

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "ringmarch/results.hpp"
#include "store/record.hpp"
#include "store/store_writer.hpp"

namespace ringmarch::detail {

/// If two of a store's points differ in their goal and in just one parameter, and neither was also run with the other's
/// goal. The warning's indices are those of `shown`; by default, those of the records' points in their order.
std::optional<Warning> warning_of_mixed_goals(const std::vector<Record>& records, std::vector<Point> shown = {});

/// Gathers a warning of each kind, which speaks of its first point in full and counts the others.
class WarningList {
  public:
    /// Whether the record has the trials that were asked for. `index` is that of its point in the results.
    void check_trials(const Record& record, std::size_t index);
    void check_start(const Point& point, std::size_t index);
    void check_outcomes(const PointResult& result, std::size_t index, double confidence);
    /// For a point whose controlled mean was asked for by name.
    void check_controls(const PointResult& result, std::size_t index);

    /// In the order of their kinds.
    [[nodiscard]] std::vector<Warning> all() const;

  private:
    struct Gathered {
        Message first;
        std::size_t cases = 0;
        std::set<std::size_t> points;
    };

    void add(Warning::Kind kind, const Point& point, std::size_t index, const std::function<Message()>& words);

    std::map<Warning::Kind, Gathered> gathered_;
};

/// Adds a warning of the points that have a plain mean, though `controlled` was `asked` for at their index.
void warn_of_plain_means(Results& results, const std::function<std::optional<Estimator>(std::size_t)>& asked);
std::vector<Warning> warnings_about(const StoreWriter& store);
Warning warning_of_recount(std::uint64_t trials);
/// For a run that is still going on.
Warning warning_of_many_bins();

}  // namespace ringmarch::detail
