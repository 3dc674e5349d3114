#include "schema/options.hpp"

#include "ringmarch/config.hpp"
#include "schema/parameters.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::string_view past_the_goal = "trials go past their goal, to the last step of ";

Option option_for(const Parameter& parameter) {
    const std::optional<double> usual = parameter.at(Point{});
    return {.key = parameter.key,
            .value = "SWEEP",
            .topic = Topic::model,
            .help = parameter.help,
            .fallback = usual ? fmt::to_string(*usual) : "",
            .letter = parameter.letter,
            .not_observed = &parameter == &quorum_parameter ? past_the_goal : ""};
}

// clang-format off
std::vector<Option> other_starts() {
    return {
        {.key = "two_segments", .value = "SWEEP", .topic = Topic::model,
         .help = "Start: this many locusts in two facing segments on one track"},
        {.key = "layout", .value = "TEXT", .topic = Topic::model,
         .help = "Start: cell by cell, such as '>..</.>.<'"},
        {.key = "start", .value = "FILE", .topic = Topic::model,
         .help = "Start: a layout from a file, one track a line"},
    };
}

std::vector<Option> other_options() {
    using enum Topic;
    return {
        {.key = "points", .value = "FILE", .topic = model,
         .help = "A CSV with a row for each point, in place of a sweep; options fill its gaps"},
        {.key = "until", .value = "GOAL", .topic = model, .help = "local, global, clockwise or counterclockwise",
         .fallback = "global if any p > 0 or quorum < 1", .choices = {goal_names.begin(), goal_names.end()},
         .not_observed = past_the_goal},
        {.key = "max_steps", .value = "N", .topic = model, .help = "Censor a trial after this many steps",
         .fallback = "as many as are affordable", .most = max_step_limit, .not_observed = past_the_goal},
        {.key = "seed", .value = "N", .topic = model, .help = "Any 64-bit value, or random", .fallback = "0"},
        {.key = "trials", .value = "N", .topic = experiment, .help = "Trials a point; with a precision, a cap, or none",
         .fallback = fmt::to_string(default_trials), .most = max_trials},
        {.key = "precision", .value = "SHARE", .topic = experiment,
         .help = "Run until the interval's half-width is this share of the mean; or none",
         .not_observed = "each of its many means has an interval of its own, so give the trials", .harmless = "none"},
        {.key = "confidence", .value = "SHARE", .topic = experiment, .help = "Level of the interval",
         .fallback = fmt::to_string(Experiment{}.confidence)},
        {.key = "estimator", .value = "NAME", .topic = experiment,
         .help = "auto, plain, or controlled: the same mean from far fewer trials",
         .fallback = "auto: controlled where it is valid",
         .choices = {"plain", "controlled", "auto"}, .not_observed = "it is for the mean of T", .harmless = "plain"},
        {.key = "resolution", .value = "SHARE", .topic = experiment,
         .help = "How wide a histogram's bins may be, as a share of T", .fallback = "exact",
         .not_observed = "it is for the histogram of T", .harmless = "exact"},
        {.key = "shard", .value = "I/N", .topic = experiment, .help = "Do part I of N, from 0"},
        {.key = "at", .value = "SWEEP", .topic = observation,
         .help = "After how many steps to read the observables, such as 0:500:10"},
        {.key = "backend", .value = "NAME", .topic = hardware, .help = "auto, cuda, cpu or reference",
         .fallback = "auto", .choices = {"auto", "cuda", "cpu", "reference"}, .is_of_one_call = true},
        {.key = "threads", .value = "N", .topic = hardware, .help = "CPU threads",
         .fallback = "all allowed, up to OMP_NUM_THREADS", .most = max_threads, .is_of_one_call = true},
        {.key = "devices", .value = "LIST", .topic = hardware, .help = "GPUs by index, such as 0,2",
         .fallback = "all", .is_of_one_call = true},
        {.key = "kernel", .value = "NAME", .topic = hardware, .help = "auto, block or packed",
         .fallback = "auto: by the arena and the trials", .choices = {"auto", "block", "packed"},
         .is_of_one_call = true},
        {.key = "vector_target", .value = "NAME", .topic = hardware,
         .help = "avx512gfni, avx512, avx2, sse4, neon or scalar", .fallback = "the fastest here",
         .is_of_one_call = true},
        {.key = "out", .value = "DIR", .topic = output, .help = "Store results there, and go on from what is there"},
        {.key = "quantiles", .value = "SWEEP", .topic = output, .help = "Which quantiles of T to give with intervals",
         .fallback = fmt::to_string(fmt::join(default_quantiles, ",")), .not_observed = "they are those of T",
         .harmless = "none"},
        {.key = "per_trial", .value = "FILE", .topic = output, .help = "Write point,trial,outcome,steps as CSV",
         .is_of_one_call = true, .not_observed = "its trials have no outcome to list", .harmless = "none"},
        {.key = "per_trial_fields", .value = "NAMES", .topic = output,
         .help = "More for that list: some of locusts, heading and seed; or all", .is_of_one_call = true,
         .not_observed = "its trials have no outcome to list", .harmless = "none"},
        {.key = "format", .value = "NAME", .topic = output, .help = "table, csv or json",
         .fallback = "table", .choices = {"table", "csv", "json"}, .is_of_one_call = true},
        {.key = "progress", .value = "MODE", .topic = progress, .help = "on, log or off",
         .fallback = "on: a bar on a terminal, and elsewhere lines as with log", .choices = {"on", "log", "off"},
         .is_of_one_call = true},
    };
}
// clang-format on

[[noreturn]] void refuse_key(std::string_view written, std::string_view meant, const std::string& place) {
    throw bad_input(R"({}unknown key "{}"; did you mean "{}"?)", place.empty() ? "" : place + ": ", excerpt(written),
                    meant);
}

}  // namespace

std::string Option::help_with_default() const {
    return fallback.empty() ? std::string(help) : fmt::format("{} ({})", help, fallback);
}

std::vector<Option> run_options() {
    std::vector<Option> options;
    for (const Parameter& parameter : parameters) {
        options.push_back(option_for(parameter));
        if (&parameter == &locusts_parameter) std::ranges::move(other_starts(), std::back_inserter(options));
    }
    std::ranges::move(other_options(), std::back_inserter(options));
    return options;
}

std::string_view known_key(std::string_view written, const std::string& place) {
    std::string key = lower_case(written);
    std::ranges::replace(key, '-', '_');
    std::vector<std::string_view> keys;
    for (const Option& option : run_options()) {
        if (key == option.key || (!key.empty() && key == option.letter)) return option.key;
        keys.push_back(option.key);
    }
    refuse_key(written, nearest(excerpt(key), keys), place);
}

void require_exact_key(std::string_view key, const std::string& place) {
    if (const std::string_view meant = known_key(key, place); meant != key) refuse_key(key, meant, place);
}

const Setting* first_point_flag(const Settings& flags) {
    for (const Option& flag : run_options()) {
        if (flag.topic == Topic::model && flag.key != "seed" && flags.find(flag.key) != nullptr)
            return flags.find(flag.key);
    }
    return nullptr;
}

std::size_t index_among(const Setting& setting, std::span<const std::string_view> names) {
    const auto found = std::ranges::find(names, as_word(setting.text));
    if (found == names.end()) setting.refuse(fmt::format("must be one of {}", fmt::join(names, ", ")));
    return static_cast<std::size_t>(found - names.begin());
}

}  // namespace ringmarch::detail

std::vector<ringmarch::ConfigKey> ringmarch::config_keys() {
    return detail::mapped(detail::run_options(),
                          [](const detail::Option& one) { return ConfigKey{one.key, one.letter}; });
}
