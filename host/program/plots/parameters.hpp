#pragma once

/// The parameters of points, as axes and as labels.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/results.hpp"

namespace ringmarch::detail {

using Selection = std::vector<const PointResult*>;

struct Parameter {
    std::string_view symbol;
    std::string_view option;
    std::string_view in_words;
    bool whole;
    std::optional<double> (*value)(const Point&);

    /// "p = 0.1".
    [[nodiscard]] std::string phrase(double at) const;
};

/// By symbol or option name. Throws `InputError` that lists the names.
const Parameter& parameter_named(std::string_view name);

/// Ascending and distinct; empty unless every point has one.
std::vector<double> values_of(const Parameter& parameter, const Selection& points);

/// Those with more than one value, the one with the most first.
std::vector<const Parameter*> swept_parameters(const Selection& points);

/// Positive values that span a factor of 20 and lie nearer to even ratios than to even steps.
bool wants_log_scale(const std::vector<double>& ascending);

/// Words for the points of a panel, leaving out the parameters on its axes.
class Labels {
  public:
    Labels(const Selection& points, std::vector<const Parameter*> axes);

    /// What all the points share.
    [[nodiscard]] std::string common() const { return join(*first_, false); }
    /// What sets one apart.
    [[nodiscard]] std::string of(const Point& point) const { return join(point, true); }

  private:
    [[nodiscard]] std::vector<std::string> phrases(const Point& point) const;
    [[nodiscard]] std::string join(const Point& point, bool varying) const;

    const Point* first_;
    std::vector<const Parameter*> axes_;
    bool has_goals_;  ///< Observed trials have none.
    bool shows_step_limit_ = false;
    std::vector<bool> varies_;
};

/// "local consensus", "global consensus", or "consensus" for a mix.
std::string goal_in_words(const Selection& points);

}  // namespace ringmarch::detail
