#include "config/reading.hpp"

namespace ringmarch {
namespace {

template <class Kind, class Value>
std::vector<Start> starts_of(const std::vector<Value>& values) {
    return detail::mapped(values, [](Value value) { return Start(Kind{value}); });
}

std::vector<Start> read_starts(const Setting& setting) {
    if (setting.key == "density") return starts_of<Density>(setting.read(parse_real_sweep));
    if (setting.key == "locusts") return starts_of<Locusts>(setting.read(parse_whole_sweep));
    if (setting.key == "two_segments") return starts_of<TwoSegments>(setting.read(parse_whole_sweep));
    return {setting.read([&](const std::string& text) {
        return point_from_layout(setting.key == "layout" ? detail::parse_start_file(text, "")
                                                         : detail::read_start_file(detail::meant_path(text)))
            .start;
    })};
}

Shard parse_shard(std::string_view text) {
    const std::vector<std::string_view> parts = detail::split(text, '/');
    if (parts.size() != 2) throw InputError("must be I/N, such as 0/4");
    const Shard shard{detail::parse_count(parts[0], 0, max_shards), detail::parse_count(parts[1], 1, max_shards)};
    if (shard.index >= shard.count) throw detail::bad_input("parts count from 0, so I is at most {}", shard.count - 1);
    return shard;
}

std::vector<int> parse_devices(std::string_view text) {
    return detail::as_word(text) == "all" ? std::vector<int>{} : parse_whole_sweep(text);
}

std::vector<double> parse_quantiles(std::string_view text) {
    std::vector<double> shares = detail::parse_list(text, {.things = "quantiles", .most = max_quantiles});
    if (std::ranges::any_of(shares, [](double share) { return share <= 0 || share >= 1; }))
        throw InputError("each must be above 0 and below 1; for a percentage, add %");
    return shares;
}

void refuse_meaningless(const Settings& settings) {
    for (const detail::Option& option : detail::run_options()) {
        const Setting* setting = settings.find(option.key);
        if (setting == nullptr || option.not_observed.empty()) continue;
        Message reason = "has no meaning for `observe`: " + std::string(option.not_observed);
        if (option.harmless.empty()) {
            // A config has it for its `run`, and `doubts_about` says that it is passed over.
            if (!setting->place.empty()) continue;
            reason += {Mention{"at"}};
        } else if (setting->is_none() || detail::as_word(setting->text) == option.harmless ||
                   (option.key == "estimator" && read_estimator(settings) == Estimator::automatic)) {
            continue;
        } else if (!setting->place.empty()) {
            reason += {"; ", Mention{setting->key, std::string(option.harmless)}, " takes it back"};
        }
        throw ParameterError(setting->mention(), reason);
    }
}

void read_steps(Experiment& experiment, const Settings& settings) {
    const Setting* at = settings.find("at");
    if (at == nullptr) throw ParameterError({"at"}, "is required: the steps to observe, such as 0:500:10");
    experiment.at = at->read(parse_step_sweep);
    try {
        validate_experiment(experiment);
    } catch (const ParameterError& error) {
        if (error.subject().parameter == "at") throw ParameterError(at->mention(), error.reason());
        throw settings.locate(error);
    }
}

}  // namespace

Sweep detail::read_sweep(const Settings& settings, Sweep sweep) {
    const Setting* start = nullptr;
    for (const std::string_view key : start_keys) {
        const Setting* setting = settings.find(key);
        if (setting == nullptr) continue;
        if (start != nullptr) setting->refuse({"cannot be combined with ", start->mention(), "; give one start"});
        start = setting;
    }
    if (start != nullptr) sweep.start = read_starts(*start);
    sweep.n = settings.read("length", parse_whole_sweep).value_or(sweep.n);
    sweep.k = settings.read("tracks", parse_whole_sweep).value_or(sweep.k);
    for (const detail::Parameter& parameter : detail::rule_parameters) {
        const auto parse = [&](std::string_view text) { return parameter.parse_values(text); };
        if (const Setting* values = settings.find(parameter.key)) sweep.*parameter.in_sweep = values->read(parse);
    }
    if (const std::optional<Goal> goal = read_choice<Goal>(settings, "until")) sweep.until = goal;
    sweep.max_steps = detail::read_count(settings, "max_steps").value_or(sweep.max_steps);
    return sweep;
}

std::vector<Point> read_points(const Settings& settings) {
    if (Settings whole = settings; const Setting* table = settings.find("points"))
        return detail::read_point_table(detail::read_table_cells(*table), whole, detail::ExperimentKind::times).points;
    const Sweep sweep = detail::read_sweep(settings);
    try {
        return points_of(sweep);
    } catch (const ParameterError& error) {
        // The error has the value as a number; the user knows it as they wrote it.
        const Setting* given = settings.find(error.subject().parameter);
        if (given == nullptr) throw;
        const bool swept = given->text.find_first_of(",:") != std::string::npos;
        given->refuse(swept ? Message{error.subject().value, ": "} + error.reason() : error.reason());
    }
}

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

PointDemand detail::read_demand(const Settings& settings, PointDemand demand) {
    if (const Setting* trials = settings.find("trials"))
        demand.trials = trials->is_none() ? std::nullopt : settings.count("trials", 1, max_trials);
    if (const Setting* precision = settings.find("precision"))
        demand.precision = precision->is_none() ? std::nullopt : settings.share("precision");
    demand.estimator = read_estimator(settings).value_or(demand.estimator);
    return demand;
}

Experiment detail::read_either_experiment(const Settings& given, ExperimentKind kind,
                                          const std::optional<Experiment>& stored) {
    for (const auto& [key, setting] : given.all()) require_exact_key(key, setting.place);
    Settings settings = given;
    if (kind == ExperimentKind::curves) {
        refuse_meaningless(settings);
        settings.erase("quorum");  // A config's, for its `run`.
    }
    Experiment experiment = stored.value_or(Experiment{});
    if (const Setting* points = given.find("points")) {
        experiment = read_point_table(read_table_cells(*points), settings, kind);
    } else if (!stored) {
        experiment.points = read_points(settings);
    }
    for (const auto& [key, setting] : settings.all()) experiment.notes[key] = setting.text;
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
    if (kind == ExperimentKind::curves) read_steps(experiment, settings);
    return experiment;
}

Experiment read_experiment(const Settings& settings) {
    return detail::read_either_experiment(settings, detail::ExperimentKind::times);
}

Experiment read_observation(const Settings& settings) {
    return detail::read_either_experiment(settings, detail::ExperimentKind::curves);
}

}  // namespace ringmarch
