#pragma once

#include "cluster/cluster.hpp"
#include "engines/fleet.hpp"
#include "options/settings.hpp"
#include "results/report.hpp"

namespace ringmarch::detail {

/// One `run`: its options read and checked, its store, and its results.
class Session {
  public:
    /// Throws `InputError` for bad options, and touches nothing.
    explicit Session(const Settings& settings);

    /// Does the missing work. If that is interrupted, `report` has what was completed.
    void run(const Fleet& fleet, Cluster* cluster = nullptr);
    /// For the ranks of a cluster other than 0.
    void follow_leader(Cluster& cluster, const FleetOptions& hardware) const;

    [[nodiscard]] Report report() const { return {std::vector<const Record*>(own_.begin(), own_.end()), info_}; }
    [[nodiscard]] const std::optional<std::string>& out() const { return out_; }

  private:
    void refuse_other_seed() const;

    Experiment experiment_;
    std::optional<std::string> out_;
    std::optional<std::string> per_trial_;
    RunInfo info_;
    std::vector<Record> records_;
    std::vector<Record*> own_;
};

}  // namespace ringmarch::detail
