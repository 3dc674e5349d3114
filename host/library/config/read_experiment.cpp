#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "ringmarch/config.hpp"
#include "ringmarch/sweep.hpp"
#include "schema/options.hpp"
#include "text/numbers.hpp"
#include "text/ranges.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace {

Shard parse_shard(std::string_view text) {
    const std::vector<std::string_view> parts = detail::split(text, '/');
    if (parts.size() != 2) throw InputError("must be I/N, such as 0/4");
    const Shard shard{detail::parse_count(parts[0], 0, max_shards), detail::parse_count(parts[1], 1, max_shards)};
    if (shard.index >= shard.count)
        throw InputError(fmt::format("parts count from 0, so I is at most {}", shard.count - 1));
    return shard;
}

std::vector<int> parse_devices(std::string_view text) {
    return detail::as_word(text) == "all" ? std::vector<int>{} : detail::counting("devices", parse_whole_sweep, text);
}

std::vector<double> parse_quantiles(std::string_view text) {
    std::vector<double> shares = detail::counting("quantiles", parse_real_sweep, text, max_quantiles);
    if (std::ranges::any_of(shares, [](double share) { return share <= 0 || share >= 1; }))
        throw InputError("each must be above 0 and below 1; for a percentage, add %");
    return shares;
}

/// A seed is a name, not an amount, so `100,200` is a list of two.
std::uint64_t parse_seed(std::string_view text) {
    if (detail::ungrouped(text, ", ") || text.find_first_of(",:") != std::string_view::npos)
        throw InputError("a run has one seed, in plain digits; for several, make a run for each and merge them");
    return detail::parse_count(text, 0, std::numeric_limits<std::uint64_t>::max());
}

bool is_none(const Settings& settings, std::string_view key) {
    return settings.find(key) != nullptr && settings.find(key)->is_none();
}

}  // namespace

std::uint64_t read_seed(const Settings& settings) { return settings.read("seed", parse_seed).value_or(0); }

Hardware read_hardware(const Settings& settings) {
    Hardware hardware;
    hardware.backend = detail::read_choice<Backend>(settings, "backend").value_or(hardware.backend);
    hardware.kernel = detail::read_choice<GpuKernel>(settings, "kernel").value_or(hardware.kernel);
    hardware.devices = settings.read("devices", parse_devices).value_or(hardware.devices);
    if (const std::optional<std::uint64_t> threads = detail::read_count(settings, "threads"))
        hardware.threads = static_cast<int>(*threads);
    hardware.vector_target = settings.read("vector_target", detail::as_word).value_or(hardware.vector_target);
    return hardware;
}

std::optional<Estimator> read_estimator(const Settings& settings) {
    return detail::read_choice<Estimator>(settings, "estimator");
}

std::optional<double> read_resolution(const Settings& settings) {
    if (is_none(settings, "resolution") || settings.read("resolution", detail::as_word) == "exact") return std::nullopt;
    return settings.share("resolution");
}

std::vector<double> read_quantiles(const Settings& settings) {
    if (is_none(settings, "quantiles")) return {};
    return settings.read("quantiles", parse_quantiles).value_or(std::vector<double>{});
}

Experiment read_experiment(const Settings& settings) {
    for (const auto& [key, setting] : settings.all()) detail::require_exact_key(key, setting.place);
    Experiment experiment;
    experiment.points = read_points(settings);
    experiment.seed = read_seed(settings);
    if (!is_none(settings, "precision")) experiment.precision = settings.share("precision");
    if (!is_none(settings, "trials")) {
        experiment.trials = detail::read_count(settings, "trials");
    } else if (!experiment.precision) {
        settings.find("trials")->refuse({"would never end without ", Mention{"precision"}});
    }
    experiment.confidence = settings.share("confidence").value_or(experiment.confidence);
    experiment.estimator = read_estimator(settings).value_or(experiment.estimator);
    experiment.resolution = read_resolution(settings);
    experiment.quantiles = read_quantiles(settings);
    experiment.shard = settings.read("shard", parse_shard).value_or(experiment.shard);
    experiment.out = settings.path("out");
    experiment.hardware = read_hardware(settings);
    return experiment;
}

}  // namespace ringmarch
