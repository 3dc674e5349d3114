#pragma once

/// What a list of trials gives on request. No engine reports it, so that other runs pay nothing.

#include <array>
#include <bitset>
#include <cstdint>
#include <memory>
#include <string_view>

#include "ringmarch/experiment.hpp"
#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

/// Of all the locusts, when their trial ends.
enum class FinalHeading : std::uint8_t { clockwise, counterclockwise, mixed };
inline constexpr auto heading_names = std::to_array<std::string_view>({"clockwise", "counterclockwise", "mixed"});

class PreparedPoint;

class TrialFields {
  public:
    enum Field : std::uint8_t { locusts, heading, seed };
    static constexpr auto names = std::to_array<std::string_view>({"locusts", "heading", "seed"});
    using Choice = std::bitset<names.size()>;

    /// For the trials of this experiment, which must outlive it.
    TrialFields(Choice choice, const Experiment& experiment) : choice_(choice), experiment_(experiment) {}

    [[nodiscard]] const Choice& choice() const { return choice_; }
    [[nodiscard]] bool has(Field field) const { return choice_[field]; }

    [[nodiscard]] std::uint64_t run_seed() const { return experiment_.seed; }
    int locusts_of(const ListedTrial& listed);
    /// Under the local goal, this runs most trials again.
    FinalHeading heading_of(const ListedTrial& listed);

  private:
    void turn_to(std::size_t point);

    Choice choice_;
    const Experiment& experiment_;
    /// Trials come in long stretches of one point.
    std::size_t point_ = 0;
    std::shared_ptr<const PreparedPoint> prepared_;
    std::optional<int> fixed_locusts_;
};

/// Those of `per_trial_fields`. Throws `ParameterError` for an unknown one, and for a flag without a list to add to.
TrialFields::Choice read_trial_fields(const Settings& settings, bool has_list);

}  // namespace ringmarch::detail
