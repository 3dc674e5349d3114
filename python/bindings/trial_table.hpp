#pragma once

#include <cstdint>
#include <vector>

#include "front/trial_fields.hpp"
#include "ringmarch/hooks.hpp"

namespace ringmarch::python {

/// The trials of a run in memory, point by point.
class TrialTable {
  public:
    struct Row {
        std::uint64_t trial;
        TrialResult result;
        int locusts;  ///< These two only if they were chosen.
        detail::FinalHeading heading;
    };
    struct PointRows {
        std::size_t number = 0;
        std::vector<Row> rows;
    };

    /// Throws `ParameterError` for more trials than the machine's memory holds, since the kernel would end the
    /// interpreter before an allocation failed.
    static void require_room(double trials);

    explicit TrialTable(detail::TrialFields::Choice choice) : choice_(choice) {}

    void add(const ListedTrial& listed, detail::TrialFields& fields);

    [[nodiscard]] bool has(detail::TrialFields::Field field) const { return choice_[field]; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] const std::vector<PointRows>& points() const { return points_; }

  private:
    detail::TrialFields::Choice choice_;
    std::vector<PointRows> points_;
    std::size_t size_ = 0;
};

}  // namespace ringmarch::python
