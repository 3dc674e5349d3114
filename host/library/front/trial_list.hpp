#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "front/trial_fields.hpp"
#include "ringmarch/hooks.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

/// The CSV of `--per-trial`. A file that is already there stays until the new list is whole.
/// After the constructor, a failure to write is kept rather than thrown, so that the run can show its results.
class TrialList {
  public:
    TrialList(const std::filesystem::path& path, TrialFields& fields);

    void add(const ListedTrial& listed);
    void flush();
    /// Puts a `whole` list in its place, point by point; for a partial one beside an earlier list, returns words
    /// that say where it is.
    std::optional<std::string> finish(bool whole);

    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

    [[nodiscard]] const std::optional<std::string>& failure() const { return failure_; }

  private:
    /// Rows of one point that came in one go.
    struct Stretch {
        std::size_t point;
        std::uint64_t begin;
        std::uint64_t bytes;
    };

    template <class Write>
    void attempt(const Write& write);
    void group_by_point();

    TrialFields& fields_;
    std::string header_;
    std::filesystem::path target_;   ///< Empty for a stream.
    std::filesystem::path written_;  ///< The target, or a name beside it while that holds something.
    std::optional<OutputFile> file_;
    std::vector<Stretch> stretches_;
    std::vector<std::string> warnings_;
    std::optional<std::string> failure_;
};

/// `hooks`, which then also make `list` at `path` and fill it. They call `stop` if it cannot be written.
Hooks with_trial_list(Hooks hooks, const std::filesystem::path& path, TrialFields& fields,
                      std::optional<TrialList>& list, const std::function<void()>& stop);

}  // namespace ringmarch::detail
