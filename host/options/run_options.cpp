#include "options/run_options.hpp"

#include <fmt/format.h>

#include <limits>

#include "options/sweep.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t default_trials = 10'000;
constexpr std::uint64_t most_threads = 4096;
constexpr std::uint64_t most_shards = 1 << 20;

Shard parse_shard(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, '/');
    if (parts.size() != 2) throw InputError("must be I/N, such as 0/4");
    const Shard shard{parse_count(parts[0], 0, most_shards), parse_count(parts[1], 1, most_shards)};
    if (shard.index >= shard.count)
        throw InputError(fmt::format("parts count from 0, so I is at most {}", shard.count - 1));
    return shard;
}

std::vector<int> parse_devices(std::string_view text) {
    return lower_case(trim(text)) == "all" ? std::vector<int>{} : parse_whole_sweep(text);
}

}  // namespace

std::uint64_t read_seed(const Settings& settings) {
    return settings.count("seed", 0, std::numeric_limits<std::uint64_t>::max()).value_or(0);
}

Experiment read_experiment(const Settings& settings) {
    Experiment experiment;
    experiment.points = read_points(settings);
    experiment.seed = read_seed(settings);
    experiment.demand.precision = settings.share("precision");
    experiment.demand.trials =
        settings.count("trials", 1, max_trials).value_or(experiment.demand.precision ? max_trials : default_trials);
    experiment.demand.confidence = settings.share("confidence").value_or(experiment.demand.confidence);
    experiment.shard = settings.read("shard", parse_shard).value_or(Shard{});
    return experiment;
}

FleetOptions read_fleet_options(const Settings& settings) {
    FleetOptions options;
    options.backend = settings.choice("backend", {"auto", "cuda", "cpu", "reference"}, Backend::automatic);
    options.kernel = settings.choice("kernel", {"auto", "block", "packed"}, GpuKernel::automatic);
    options.devices = settings.read("devices", parse_devices).value_or(std::vector<int>{});
    if (const std::optional<std::uint64_t> threads = settings.count("threads", 1, most_threads)) {
        options.threads = static_cast<int>(*threads);
    }
    if (const Setting* target = settings.find("vector_target")) options.vector_target = lower_case(trim(target->text));
    return options;
}

Format read_format(const Settings& settings) {
    return settings.choice("format", {"table", "csv", "json"}, Format::table);
}

}  // namespace ringmarch::detail
