#pragma once

#include <cstdint>
#include <vector>

#include "ringmarch/hooks.hpp"

namespace ringmarch::python {

/// The trials of a run in memory, point by point.
class TrialTable {
  public:
    struct Row {
        std::uint64_t trial;
        TrialResult result;
    };
    struct PointRows {
        std::size_t number = 0;
        std::vector<Row> rows;
    };

    /// Throws `ParameterError` for more trials than the machine's memory holds, since the kernel would end the
    /// interpreter before an allocation failed.
    static void require_room(double trials);

    void add(const ListedTrial& listed);

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] const std::vector<PointRows>& points() const { return points_; }

  private:
    std::vector<PointRows> points_;
    std::size_t size_ = 0;
};

}  // namespace ringmarch::python
