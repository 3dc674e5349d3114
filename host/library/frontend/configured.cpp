#include "config/reading.hpp"
#include "frontend/frontend.hpp"

namespace ringmarch::detail {
namespace {

[[noreturn]] void refuse_overwriting(const fs::path& input, const Mention& option) {
    throw ParameterError(
        option, fmt::format("would write over {}, which this command reads; pick another name", input.string()));
}

/// By name, without the ending.
std::map<std::string, fs::path> configs_in(const fs::path& folder) {
    std::map<std::string, fs::path> configs;
    std::error_code error;
    for (const fs::path& path : fs::directory_iterator(folder, error)) {
        if (path.extension() == ".toml") configs.emplace(path.stem(), path);
    }
    return configs;
}

fs::path named_config(const fs::path& name, const fs::path& bundled_folder) {
    std::error_code error;
    // A folder of this name is likely the results of that very config.
    const bool is_file = fs::exists(name, error) && !fs::is_directory(name, error);
    return !name.has_parent_path() && !is_file ? bundled_config(bundled_folder, name) : name;
}

using Records = std::vector<const Record*>;

Point without_usual_limit(Point point) {
    const std::uint64_t limit = std::exchange(point.max_steps, 0);
    if (limit != step_limit(point)) point.max_steps = limit;
    return point;
}

/// With a limit of 0 unless somebody chose it, since another point would get another.
Point as_asked(const Record& record) {
    Point point = without_usual_limit(record.point);
    if (record.is_piloted) point.max_steps = 0;
    // An observation has no goal, though its record names one.
    if (kind_of(record.tally) == ExperimentKind::curves) point.until = Goal::global;
    return point;
}

PointDemand demand_in(const Record& record) {
    const auto& [trials, precision, confidence, estimator] = record.demand;
    const bool chose_plain = !record.is_controlled() && !hindrance_to_controls(record.point, max_trials);
    return {precision && trials == max_trials ? std::nullopt : std::optional(trials), precision,
            chose_plain ? Estimator::plain : Estimator::automatic};
}

/// Those of one seed; or one for each point, if the flags name a new seed.
Records records_to_go_on_with(const std::vector<Record>& records, const Settings& flags, const fs::path& store) {
    std::set<std::uint64_t> seeds;
    for (const Record& record : records) seeds.insert(record.seed);
    const bool is_named = flags.find("seed") != nullptr && !has_random_seed(flags);
    if (!is_named && seeds.size() > 1) {
        throw InputError(Message{fmt::format("{} pools the seeds {}, and a run has one; go on with each by ",
                                             store.string(), fmt::join(seeds, " and ")),
                                 Mention{"seed"}, ", and read the pooled results with `report`"});
    }
    const std::uint64_t seed = is_named ? read_given_seed(flags) : *seeds.begin();
    Records own;
    std::set<std::size_t> numbers;
    for (const Record& record : records) {
        if ((record.seed == seed || !seeds.contains(seed)) && numbers.insert(record.number).second)
            own.push_back(&record);
    }
    return own;
}

/// A point to run, and the record whose demand and rows it takes.
struct Heir {
    Point point;
    const Record* source;
    bool takes_rows = true;
};

/// Gives `sweep` the point's own value for all that the flags leave open, and returns just those values.
Point fill_from(const Point& point, const Settings& flags, Sweep& sweep) {
    const auto is_open = [&](std::string_view key) { return flags.find(key) == nullptr; };
    Point kept;
    if (!has_start(flags)) sweep.start = {kept.start = point.start};
    const bool has_sizes = is_open("layout") && is_open("start");
    if (has_sizes && is_open("length")) sweep.n = {kept.n = point.n};
    if (has_sizes && is_open("two_segments") && is_open("tracks")) sweep.k = {kept.k = point.k};
    for (const Parameter& rule : rule_parameters) {
        if (is_open(rule.key)) sweep.*rule.in_sweep = {kept.*rule.in_point = point.*rule.in_point};
    }
    if (is_open("until")) sweep.until = kept.until = point.until;
    if (is_open("max_steps")) sweep.max_steps = kept.max_steps = point.max_steps;
    return kept;
}

/// Each stored point with each combination of the flags' values.
std::vector<Heir> changed_points(const Records& records, const Settings& flags) {
    Sweep sweep = read_sweep(flags);
    std::map<Point, const Record*> stored;
    std::map<Point, std::size_t> kept;
    std::vector<Records> families;  // Of the points that differ only in what the flags set.
    for (const Record* record : records) {
        stored[as_asked(*record)] = record;
        const auto [family, is_new] = kept.try_emplace(fill_from(as_asked(*record), flags, sweep), families.size());
        (is_new ? families.emplace_back() : families[family->second]).push_back(record);
    }
    std::vector<Heir> heirs;
    std::set<Point> seen;
    for (const Records& family : families) {
        const Record* first = family.front();
        const bool agrees =
            std::ranges::all_of(family, [&](const Record* one) { return have_same_labels(one->rows, first->rows); });
        fill_from(as_asked(*first), flags, sweep);
        for (Point& point : points_of(sweep)) {
            const auto own = stored.find(without_usual_limit(point));
            if (!seen.insert(point).second) continue;
            heirs.push_back(own != stored.end() ? Heir{std::move(point), own->second}
                                                : Heir{std::move(point), first, agrees});
        }
        if (heirs.size() > max_points)
            throw bad_input("the flags turn the stored points into more than the limit of {}", max_points);
    }
    return heirs;
}

/// A number of trials or a precision among the flags replaces both of a point's own.
PointDemand changed_demand(const Record& record, const Settings& flags, const PointDemand& asked) {
    const PointDemand own = demand_in(record);
    PointDemand demand = asked;
    if (!asked.trials && !asked.precision) {
        if (!is_none(flags, "trials")) demand.trials = own.trials;
        if (!is_none(flags, "precision")) demand.precision = own.precision;
    }
    if (!demand.precision && is_none(flags, "trials"))
        flags.find("trials")->refuse({"would never end without ", Mention{"precision"}});
    if (flags.find("estimator") == nullptr) demand.estimator = own.estimator;
    return demand;
}

Experiment experiment_of(const Records& records, const Settings& flags) {
    std::vector<Heir> heirs;
    if (first_point_flag(flags) != nullptr) {
        heirs = changed_points(records, flags);
    } else {
        // A stored quorum that is a hair off its fraction now names that fraction's point.
        std::set<Point> seen;
        for (const Record* record : records) {
            Point point = record->point;
            point.quorum = meant_quorum(point.quorum);
            if (seen.insert(point).second) heirs.push_back({std::move(point), record});
        }
    }
    const PointDemand asked = read_demand(flags);
    const LabelledRows none;
    std::vector<const LabelledRows*> rows;
    Experiment experiment;
    for (Heir& heir : heirs) {
        experiment.points.push_back(std::move(heir.point));
        experiment.demands.push_back(changed_demand(*heir.source, flags, asked));
        rows.push_back(heir.takes_rows ? &heir.source->rows : &none);
    }
    if (!std::ranges::all_of(rows, &LabelledRows::empty)) experiment.rows = in_table_order(rows);
    return experiment;
}

using OptionText = std::pair<std::string_view, std::string>;

/// The options that ask for a record, always in the same order. One that is left out has no key.
std::vector<OptionText> options_in(const Record& record) {
    const Point point = as_asked(record);
    const auto text = [](std::string_view key, const auto& value) { return OptionText(key, fmt::to_string(value)); };
    std::vector options{text("length", point.n), text("tracks", point.k),
                        match_start(
                            point.start, [&](const Density& one) { return text("density", one.chance); },
                            [&](const Locusts& one) { return text("locusts", one.count); },
                            [&](const TwoSegments& one) { return text("two_segments", one.count); },
                            [&](const Layout& one) { return text("layout", one.text); })};
    for (const Parameter& rule : rule_parameters) options.push_back(text(rule.key, point.*rule.in_point));
    const auto [trials, precision, estimator] = demand_in(record);
    options.insert(options.end(), {text("until", name_of(point.until)), text("estimator", name_of(estimator)),
                                   point.max_steps != 0 ? text("max_steps", point.max_steps) : OptionText(),
                                   trials ? text("trials", *trials) : OptionText(),
                                   precision ? text("precision", *precision) : OptionText()});
    return options;
}

/// What all the stored points share. Where they differ in a parameter and none has its default, it gets two values,
/// which a table refuses to choose between.
void fill_gaps_of_table(Settings& settings, const Records& records, const Settings& flags, ExperimentKind kind,
                        const std::string& place) {
    const std::vector<OptionText> usual = options_in({});
    std::vector<std::set<OptionText>> values(usual.size());
    for (const Record* record : records) {
        for (std::size_t at = 0; OptionText& option : options_in(*record)) values[at++].insert(std::move(option));
    }
    const bool asks_anew = flags.find("trials") != nullptr || flags.find("precision") != nullptr;
    for (std::size_t at = 0; at < usual.size(); ++at) {
        const auto& [key, text] = *values[at].begin();
        if (key.empty() || (asks_anew && (key == "trials" || key == "precision"))) continue;
        if (kind == ExperimentKind::curves && !option_of(key).not_observed.empty()) continue;
        if (values[at].size() == 1) {
            settings.set(key, text, place);
        } else if (option_of(key).topic == Topic::model && !values[at].contains(usual[at])) {
            const auto& [other_key, other_text] = *values[at].rbegin();
            settings.set(key, text, place);
            settings.set(other_key, other_key == key ? fmt::format("{}, {}", text, other_text) : other_text, place);
        }
    }
}

}  // namespace

void Inputs::protect_from(const fs::path& output, const Mention& option) const {
    for (const fs::path& file : files) {
        if (is_same_file(file, output)) refuse_overwriting(file, option);
    }
    std::vector<fs::path> folders = stores;
    if (const fs::path folder = resolved(output).parent_path(); is_store(folder)) folders.push_back(folder);
    for (const fs::path& folder : folders) {
        if (is_store_file(folder, output))
            throw ParameterError(
                option, fmt::format("is one of the files of the store {}; pick another name", folder.string()));
    }
}

void Inputs::protect_from_store(const fs::path& folder, const Mention& option) const {
    for (const fs::path& file : files) {
        if (is_store_file(folder, file)) refuse_overwriting(file, option);
    }
}

fs::path bundled_config(const fs::path& folder, const std::string& name) {
    std::vector<std::string> names;
    for (const auto& [stem, path] : configs_in(folder)) {
        if (stem == name || path.filename() == name) return path;
        names.push_back(stem);
    }
    throw bad_input("{}: no such file, and not one of the bundled configs ({})", excerpt(name), fmt::join(names, ", "));
}

bool has_bundled_config(const fs::path& folder, const std::string& name) { return configs_in(folder).contains(name); }

Configured configure(const std::optional<fs::path>& config, const Settings& options, const fs::path& bundled_folder) {
    Configured given;
    if (config && is_store(*config) && (config->has_parent_path() || !has_bundled_config(bundled_folder, *config))) {
        given = going_on_with(*config, options);
    } else if (config) {
        given.config = read_config(given.inputs.files.emplace_back(named_config(*config, bundled_folder)));
    }
    given.settings = given.config;
    given.settings.override_with(options);
    for (const char* key : {"start", "points"}) {
        if (const Setting* file = given.settings.find(key); file != nullptr && !file->table)
            given.inputs.files.emplace_back(given.settings.path(key).value());
    }
    return given;
}

Experiment experiment_as_written(const Configured& given, ExperimentKind kind) {
    Experiment experiment = read_either_experiment(given.settings, kind, given.stored);
    if (has_random_seed(given.settings)) experiment.notes["seed"] = std::to_string(experiment.seed);
    return experiment;
}

void protect_inputs(const Configured& given, const Experiment& experiment,
                    const std::optional<std::string>& per_trial) {
    Inputs inputs = given.inputs;
    if (experiment.out) {
        inputs.protect_from_store(*experiment.out, given.settings.find("out")->mention());
        inputs.stores.push_back(*experiment.out);
    }
    if (per_trial) inputs.protect_from(*per_trial, given.settings.find("per_trial")->mention());
}

Configured going_on_with(const fs::path& store, const Settings& flags) {
    const auto [manifest, records] = read_store(store);
    const std::string place = manifest_path(store).string();
    Configured given{.settings = {}, .inputs = {.stores = {store}}, .kind = manifest.kind};
    Settings& config = given.config;
    for (const Option& option : run_options()) {
        const auto stored = manifest.info.options.find(std::string(option.key));
        if (stored == manifest.info.options.end() || option.is_of_one_call) continue;
        // A run that was killed before it saved its points has left only its options.
        if (records.empty() || option.key == "shard" || option.key == "quantiles")
            config.set(option.key, stored->second, place);
    }
    if (records.empty() && config.all().empty())
        throw InputError(
            Message{store.string(), " holds no points yet; give the options, with ", Mention{"out", store.string()}});
    config.set("out", store.string());
    if (records.empty()) return given;

    const Records own = records_to_go_on_with(records, flags, store);
    const Tally& tally = own.front()->tally;
    config.set("seed", fmt::to_string(own.front()->seed), place);
    config.set("confidence", fmt::to_string(manifest.info.confidence), place);
    if (tally.binning) config.set("resolution", fmt::to_string(tally.binning->resolution), place);
    if (given.kind == ExperimentKind::curves)
        config.set("at", fmt::to_string(fmt::join(tally.observed.at, ", ")), place);
    if (flags.find("points") != nullptr) {
        fill_gaps_of_table(config, own, flags, given.kind, place);
    } else {
        given.stored = experiment_of(own, flags);
    }
    return given;
}

}  // namespace ringmarch::detail
