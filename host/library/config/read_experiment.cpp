#include <fmt/format.h>

#include <algorithm>

#include "config/point_table.hpp"
#include "config/read_points.hpp"
#include "config/seeds.hpp"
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

}  // namespace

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
    if (detail::is_none(settings, "resolution") || settings.read("resolution", detail::as_word) == "exact")
        return std::nullopt;
    return settings.share("resolution");
}

std::vector<double> read_quantiles(const Settings& settings) {
    if (detail::is_none(settings, "quantiles")) return {};
    return settings.read("quantiles", parse_quantiles).value_or(std::vector<double>{});
}

Shard detail::read_shard(const Settings& settings) { return settings.read("shard", parse_shard).value_or(Shard{}); }

PointDemand detail::read_demand(const Settings& settings) {
    return {is_none(settings, "trials") ? std::nullopt : read_count(settings, "trials"),
            is_none(settings, "precision") ? std::nullopt : settings.share("precision"),
            read_estimator(settings).value_or(Estimator::automatic)};
}

Experiment detail::read_either_experiment(Settings& settings, ExperimentKind kind) {
    for (const auto& [key, setting] : settings.all()) require_exact_key(key, setting.place);
    Experiment experiment;
    if (const Setting* points = settings.find("points")) {
        PointTable table = read_point_table(read_table_cells(*points), settings, kind);
        experiment.points = std::move(table.points);
        experiment.demands = std::move(table.demands);
        experiment.rows = std::move(table.rows);
        for (const auto& [key, setting] : table.recorded.all()) experiment.notes[key] = setting.text;
        settings.override_with(table.recorded);
    } else {
        experiment.points = read_points(settings);
    }
    experiment.seed = read_given_seed(settings);
    const PointDemand demand = read_demand(settings);
    if (experiment.demands.empty() && !demand.precision && is_none(settings, "trials"))
        settings.find("trials")->refuse({"would never end without ", Mention{"precision"}});
    experiment.trials = demand.trials;
    experiment.precision = demand.precision;
    experiment.estimator = demand.estimator;
    experiment.confidence = settings.share("confidence").value_or(experiment.confidence);
    experiment.resolution = read_resolution(settings);
    experiment.quantiles = read_quantiles(settings);
    experiment.shard = read_shard(settings);
    experiment.out = settings.path("out");
    experiment.hardware = read_hardware(settings);
    return experiment;
}

Experiment read_experiment(const Settings& settings) {
    Settings whole = settings;
    return detail::read_either_experiment(whole, detail::ExperimentKind::times);
}

}  // namespace ringmarch
