// Input that has a meaning, and keeps it, but that people often write for something else.

#include "ringmarch/config.hpp"
#include "schema/kinds.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace {

using Ambiguities = std::vector<Message>;

/// A config's `trials` and a precision from elsewhere, or the other way round, were not written for each other.
void question_demand(Ambiguities& ambiguities, const Settings& settings, const Experiment& experiment) {
    const Setting* trials = settings.find("trials");
    const Setting* precision = settings.find("precision");
    if (trials == nullptr || precision == nullptr || !experiment.trials || !experiment.precision) return;
    if (!trials->place.empty() && precision->place.empty()) {
        ambiguities.push_back({trials->mention(), ": caps the trials, so ", precision->mention(),
                               " may not be reached; to lift the cap, add ", Mention{"trials", "none"}});
    } else if (trials->place.empty() && !precision->place.empty()) {
        ambiguities.push_back({precision->mention(), ": ends a point once it is reached, so ", trials->mention(),
                               " is only a cap; to run that many, add ", Mention{"precision", "none"}});
    }
}

void question_large_share(Ambiguities& ambiguities, const Setting* setting, double share, std::string_view whole) {
    if (setting == nullptr || share < 0.1 || setting->text.find_first_of("%/") != std::string::npos) return;
    ambiguities.push_back({setting->mention(),
                           fmt::format(": is {0:.10g}% of {2}; write {0:.10g}% for that, or {1}% for a hundredth of it",
                                       100 * share, share, whole)});
}

void question_shares(Ambiguities& ambiguities, const Settings& settings, const Experiment& experiment) {
    question_large_share(ambiguities, settings.find("precision"), experiment.precision.value_or(0), "the mean");
    question_large_share(ambiguities, settings.find("resolution"), experiment.resolution.value_or(0), "T");
    if (const Setting* level = settings.find("confidence"); level != nullptr && experiment.confidence < 0.5) {
        ambiguities.push_back(
            {level->mention(), fmt::format(": is the chance that the interval holds the mean; if you mean the "
                                           "chance that it misses, write {:.10g}",
                                           1 - experiment.confidence)});
    }
}

void question_sizes(Ambiguities& ambiguities, const Settings& settings) {
    for (const char* key : {"length", "tracks", "locusts", "two_segments", "sight", "at"}) {
        const Setting* size = settings.find(key);
        if (size == nullptr) continue;
        // `10,100` is an ordinary list, and `1,000` is none.
        const std::string_view text = detail::trim(size->text);
        const std::optional<std::string> digits = detail::ungrouped(text, ",");
        if (!digits || digits->size() != 4 || (*digits)[1] == '0') continue;
        ambiguities.push_back(
            {size->mention(), fmt::format(": is a list of two values; write [{}, {}] for that, or {} for one",
                                          text.front(), text.substr(2), *digits)});
    }
}

void question_start_file(Ambiguities& ambiguities, const Settings& settings, const Point& point) {
    const Setting* start = settings.find("start");
    if (start == nullptr || point.n > 1 || point.k == 1) return;
    ambiguities.push_back(
        {start->mention(), fmt::format(": holds {} tracks of one cell; for one track, put its cells on "
                                       "one line",
                                       point.k)});
}

/// One config may serve both commands.
void question_unused(Ambiguities& ambiguities, const Settings& settings, detail::ExperimentKind kind) {
    const char* reason = detail::by_kind(kind, "it is for `observe`", "`observe` goes past the goal");
    for (const char* key : detail::by_kind(kind, std::vector{"at"}, std::vector{"until", "max_steps", "quorum"})) {
        if (const Setting* setting = settings.find(key))
            ambiguities.push_back({setting->mention(), ": is passed over, since ", reason});
    }
}

void question_outputs(Ambiguities& ambiguities, const Settings& settings) {
    for (const char* key : {"out", "per_trial"}) {
        const std::filesystem::path path = settings.path(key).value_or("");
        if (std::error_code error; path.empty() || std::filesystem::exists(path, error)) continue;
        const std::string ending = detail::lower_case(path.extension().string());
        if (path.native().find('$') != std::string::npos && !settings.find(key)->place.empty()) {
            ambiguities.push_back({settings.find(key)->mention(), ": a config expands no variable; for that, give ",
                                   Mention{key}, " in a shell"});
        } else if (key == std::string_view("out") && (ending == ".csv" || ending == ".json")) {
            ambiguities.push_back({settings.find(key)->mention(), ": names a folder; for one file, use ",
                                   Mention{"format", ending.substr(1)}, " and redirect the output"});
        }
    }
}

}  // namespace

std::vector<Message> doubts_about(const Settings& settings, const Experiment& experiment) {
    Ambiguities ambiguities = experiment.rows.doubts;
    question_demand(ambiguities, settings, experiment);
    question_shares(ambiguities, settings, experiment);
    question_sizes(ambiguities, settings);
    if (!experiment.points.empty() && settings.find("points") == nullptr)
        question_start_file(ambiguities, settings, experiment.points.front());
    question_unused(ambiguities, settings, detail::kind_of(experiment));
    question_outputs(ambiguities, settings);
    return ambiguities;
}

}  // namespace ringmarch
