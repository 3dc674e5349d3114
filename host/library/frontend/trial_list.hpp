#pragma once

/// Where a file that the user named is to be written.
/// What a list of trials gives on request. No engine reports it, so that other runs pay nothing.

#include <array>
#include <bitset>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/experiment.hpp"
#include "ringmarch/hooks.hpp"
#include "ringmarch/settings.hpp"
#include "system/basics.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

/// Whether it takes bytes as they come and cannot be replaced: a pipe, a device, or a file that the shell has opened
/// for us, as with `/dev/stdout`.
bool is_stream(const std::filesystem::path& path);

/// As `open` returns it. It cuts nothing short, and goes on where the shell's descriptor stands.
int open_stream(const std::filesystem::path& path);

/// The file behind any links. Throws if it is write-protected, which a rename would not notice.
std::filesystem::path replaceable_file(const std::filesystem::path& path);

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

/// The CSV of `--per-trial`. A file that is already there stays until the new list is whole.
/// After the constructor, a failure to write is kept rather than thrown, so that the run can show its results.
class TrialList {
  public:
    TrialList(const std::filesystem::path& path, TrialFields& fields);

    void add(const ListedTrial& listed);

    void flush() {
        attempt([&] { file_.value().flush(); });
    }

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
