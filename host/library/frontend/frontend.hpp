#pragma once

/// What the program and the Python package both do around a run.

#include <bitset>

#include "ringmarch/config.hpp"
#include "schema/labels.hpp"
#include "schema/options.hpp"

namespace ringmarch::detail {

/// What a command was given to read, and so must not write.
struct Inputs {
    std::vector<fs::path> files{};
    std::vector<fs::path> stores{};

    /// Throws `ParameterError` about `option` if `output` is one of these, or a file of any store.
    void protect_from(const fs::path& output, const Mention& option) const;
    /// The same for all that a store in `folder` writes.
    void protect_from_store(const fs::path& folder, const Mention& option) const;
};

struct Configured {
    Settings settings;
    Inputs inputs;                                ///< The config, the start file and the table of points.
    Settings config{};                            ///< Before the options overrode it.
    ExperimentKind kind = ExperimentKind::times;  ///< Of the store, if the config is one.
    std::optional<Experiment> stored{};           ///< The points, demands and rows that go on with that store.
};

/// The config of this name in `folder`. Throws `InputError` that lists the others.
fs::path bundled_config(const fs::path& folder, const std::string& name);
bool has_bundled_config(const fs::path& folder, const std::string& name);

/// The options, on top of the config if there is one: a file, or failing that one of `bundled_folder`, or failing that
/// all that a store holds.
Configured configure(const std::optional<fs::path>& config, const Settings& options, const fs::path& bundled_folder);

/// The experiment of these settings, with the settings noted for its store.
Experiment experiment_as_written(const Configured& given, ExperimentKind kind = ExperimentKind::times);

/// Throws `ParameterError` if the store or the list of trials would write over an input, or over each other.
void protect_inputs(const Configured& given, const Experiment& experiment, const std::optional<std::string>& per_trial);

/// What `run STORE` asks for: all the points of the store, as the `flags` change them. With a table among the flags,
/// the store only fills that table's gaps. The result has no `settings` yet. Throws `InputError`.
Configured going_on_with(const fs::path& store, const Settings& flags);

// What the Python module `_drawing` draws from, for both fronts. Points and fits have the fields of their documented
// JSON, and beside them the figures that need the library's statistics. Each is one line of text.

/// The most points whose laws of T go into one plot, and the most that get a map of their occupancies.
inline constexpr std::size_t most_laws = 64;
inline constexpr std::size_t most_occupancy_maps = 8;

/// `load`, with only as much of each summary as a plot or a fit needs.
Results load_means(const fs::path& store, std::optional<Estimator> estimator, const Filter& where);

std::string parameters_to_draw();
std::string means_to_draw(const Results& results);
/// Of the point with that number, or else of all. Past `most_laws`, a few stand for the rest.
std::string laws_to_draw(const Results& results, std::optional<std::size_t> number = {});
std::string curves_to_draw(const Results& results, std::span<const Observable> observables);
std::string occupancies_to_draw(const Results& results);
std::size_t count_occupancy_maps(const Results& results);
/// A store may be older than an observable.
bool has_any_curve(const Results& results, Observable observable);
/// With values close enough together for smooth lines.
std::string fit_to_draw(const Fit& fitted);

// As much of some results as fits and plots need, as text for a pickle.

std::string fit_input_of(const Results& results);
Results results_from_fit_input(std::string_view text);

/// Whether it takes bytes as they come and cannot be replaced: a pipe, a device, or a file that the shell has opened
/// for us, as with `/dev/stdout`.
bool is_stream(const fs::path& path);

/// As `open` returns it. It cuts nothing short, and goes on where the shell's descriptor stands.
int open_stream(const fs::path& path);

/// The file behind any links. Throws if it is write-protected, which a rename would not notice.
fs::path replaceable_file(const fs::path& path);

// What a list of trials gives on request. No engine reports it, so that other runs pay nothing.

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
    TrialList(const fs::path& path, TrialFields& fields);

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
    fs::path target_;   ///< Empty for a stream.
    fs::path written_;  ///< The target, or a name beside it while that holds something.
    std::optional<OutputFile> file_;
    std::vector<Stretch> stretches_;
    std::vector<std::string> warnings_;
    std::optional<std::string> failure_;
};

/// `hooks`, which then also make `list` at `path` and fill it. They call `stop` if it cannot be written.
Hooks with_trial_list(Hooks hooks, const fs::path& path, TrialFields& fields, std::optional<TrialList>& list,
                      const std::function<void()>& stop);

inline std::string duration_text(double seconds) {
    if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
    if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
    if (seconds < 200'000) return fmt::format("{:.1f} h", seconds / 3600);
    return fmt::format("{:.0f} days", seconds / 86'400);
}

inline double share_of(const Progress& progress) {
    return progress.share_done.value_or(progress.trials_done /
                                        std::max(1.0, progress.trials_done + progress.trials_left));
}

/// The rate, the time left and the points done, each after `gap`.
inline std::string figures_of(const Progress& progress, std::string_view gap) {
    std::string figures;
    if (const double share = share_of(progress); share > 0) {
        figures =
            fmt::format("{0}{1} trials/s{0}{2}{3} left", gap, with_prefix(progress.trials_done / progress.seconds),
                        progress.open_ended ? "about " : "", duration_text(progress.seconds * (1 - share) / share));
    }
    if (progress.points > 1) figures += fmt::format("{}{}/{} points", gap, progress.points_done, progress.points);
    return figures;
}

/// With a bar, for a terminal.
inline std::string progress_line(const Progress& progress) {
    constexpr double bar_length = 20;
    const double share = share_of(progress);
    const std::string bar(static_cast<std::size_t>(share * bar_length), '#');
    return fmt::format("[{:.<20}] {:3.0f}%{}", bar, std::floor(100 * share), figures_of(progress, "  "));
}

/// In words, for a log.
inline std::string log_line(const Progress& progress) {
    const double share = share_of(progress);
    return fmt::format("{:.1f}% done after {}{}{}", std::floor(1000 * share) / 10,
                       duration_text(std::floor(progress.seconds)), share > 0 ? "" : ", time left not yet known",
                       figures_of(progress, ", "));
}

/// When a log gets its next line, after one at `seconds` from the start.
inline double next_log_seconds(double seconds) {
    // Some 20 lines in an hour, and 30 in a day.
    return 10 + 1.25 * seconds;
}

enum class ProgressStyle : std::uint8_t { on, log, off };

inline ProgressStyle read_progress_style(const Settings& settings) {
    return read_choice<ProgressStyle>(settings, "progress").value_or(ProgressStyle::on);
}

}  // namespace ringmarch::detail
