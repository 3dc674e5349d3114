// Results from records: of a run, of a store, or of several merged.

#include <ctime>

#include "experiment/parts.hpp"

namespace ringmarch {
namespace detail {
namespace {

std::string date_now() {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    std::array<char, 32> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts))};
}

/// The first store's, but for the time, the shard and the history.
RunInfo merged_info(const std::vector<RunInfo>& infos) {
    RunInfo merged = infos.front();
    merged.options.erase("shard");
    merged.history = joined_histories(infos);
    std::set<double> seconds;  // A store given twice took its time once.
    for (const RunInfo& info : infos) {
        seconds.insert(info.seconds);
        if (info.backend != merged.backend) merged.backend = "mixed";
    }
    merged.seconds = 0;
    for (const double part : seconds) merged.seconds += part;
    return merged;
}

struct MergeSources {
    std::vector<std::vector<Record>> stores;
    std::vector<std::string> names;
    std::vector<RunInfo> infos;
    std::vector<std::string> empty_folders;

    void add(const fs::path& folder, Store store) {
        names.push_back(folder.string());
        stores.push_back(std::move(store.records));
        infos.push_back(std::move(store.manifest.info));
    }
};

MergeSources read_sources(const std::vector<fs::path>& folders) {
    MergeSources sources;
    for (const fs::path& written : folders) {
        const fs::path folder = parameter_path("stores", written);
        Store store = is_unstarted(folder) ? Store{} : read_store(folder);
        if (store.records.empty()) {
            sources.empty_folders.push_back(folder);
        } else {
            sources.add(folder, std::move(store));
        }
    }
    return sources;
}

std::string hold_no_results(const std::vector<std::string>& folders) {
    return fmt::format("{} hold{} no results", fmt::join(folders, ", "), folders.size() == 1 ? "s" : "");
}

/// Grows with every trial that a store gains, and with every one that gains its controls.
StepCount trials_and_controls(const std::vector<Record>& records) {
    StepCount trials = 0;
    for (const Record& record : records) trials += record.done.size() + record.counted.size();
    return trials;
}

Results whole_results(std::vector<Record> records, const RunInfo& info, std::optional<Estimator> estimator,
                      const std::vector<double>& quantiles, Summaries summaries = Summaries::whole) {
    std::optional<Warning> mixed_goals = warning_of_mixed_goals(records);
    Results results = results_from(std::move(records), info, estimator, quantiles, summaries);
    if (mixed_goals) results.warnings.push_back(std::move(*mixed_goals));
    return results;
}

void save_merged(StoreWriter& writer, std::vector<Record> records, const RunInfo& info, Results& results) {
    std::vector<Warning> kept;
    std::optional<std::string> failure;
    try {
        writer.rewrite(info, records);
        export_csv(writer.folder(), results_from(std::move(records), info), kept);
    } catch (const std::runtime_error& error) {
        failure = error.what();
    }
    results.warnings.insert(results.warnings.end(), kept.begin(), kept.end());
    if (failure) throw SaveError(*failure, std::move(results));
}

}  // namespace

Results results_from(std::vector<Record> records, const RunInfo& info, std::optional<Estimator> estimator,
                     const std::vector<double>& quantiles, Summaries summaries) {
    Results results{{}, {}, {}, info.confidence, info.backend, info.seconds};
    results.at = observed_steps(records);
    if (kind_of(results) == ExperimentKind::curves) refuse_options_of_times(estimator, std::nullopt, quantiles);
    WarningList warnings;
    std::map<std::reference_wrapper<const Point>, std::size_t, std::less<Point>> place;
    std::set<std::uint64_t> seeds;
    std::set<std::size_t> controlled;
    for (Record& record : records) {
        const auto [found, is_new] = place.emplace(record.point, place.size());
        warnings.check_trials(record, found->second);
        if (is_new) results.points.push_back({record.point, std::move(record.tally), {}, {}, 0, record.number});
        PointResult& pooled = results.points[found->second];
        if (!is_new && pooled.tally.trials() == 0) {
            pooled.tally = std::move(record.tally);  // An empty tally's resolution has no say.
        } else if (!is_new && !record.done.empty()) {
            pooled.tally += record.tally;
        }
        pooled.missing += std::max(record.target, record.done.end()) - record.done.size();
        if (pooled.rows.empty()) pooled.rows = std::move(record.rows);
        pooled.seeds.insert(std::ranges::upper_bound(pooled.seeds, record.seed), record.seed);
        seeds.insert(record.seed);
        if (record.is_controlled()) controlled.insert(found->second);
    }
    for (std::size_t index = 0; index < results.points.size(); ++index) {
        PointResult& pooled = results.points[index];
        Estimator asked = estimator.value_or(Estimator::automatic);
        if (asked == Estimator::automatic)
            asked = controlled.contains(index) ? Estimator::controlled : Estimator::plain;
        pooled.summary = summaries == Summaries::whole
                             ? summary_of(pooled.point, pooled.tally, asked, info.confidence)
                             : estimate(pooled.point, pooled.tally, asked, info.confidence).summary;
        if (!quantiles.empty()) pooled.summary.quantiles = quantiles_of(pooled.tally, quantiles, info.confidence);
        warnings.check_start(pooled.point, index);
        warnings.check_outcomes(pooled, index, info.confidence);
    }
    results.seeds.assign(seeds.begin(), seeds.end());
    results.warnings = warnings.all();
    return results;
}

}  // namespace detail

HistoryEntry detail::entry_for(std::string command, const std::string& engines,
                               std::map<std::string, std::string> options) {
    return {date_now(),
            std::move(command),
            std::string(version()),
            std::string(commit()),
            (engines.empty() ? "" : engines + "; ") + processor_name(),
            std::move(options)};
}

std::vector<HistoryEntry> detail::joined_histories(const std::vector<RunInfo>& stores) {
    std::vector<HistoryEntry> history;
    // One command may have been given twice within a second.
    std::set<std::pair<HistoryEntry, int>> seen;
    for (const RunInfo& store : stores) {
        std::map<HistoryEntry, int> repeats;
        for (const HistoryEntry& entry : store.history) {
            if (seen.emplace(entry, repeats[entry]++).second) history.push_back(entry);
        }
    }
    std::ranges::stable_sort(history, {}, &HistoryEntry::date);
    return history;
}

std::vector<HistoryEntry> history_of(const std::filesystem::path& store) {
    return detail::read_manifest(detail::parameter_path("store", store)).info.history;
}

Results load(const std::filesystem::path& store, std::optional<double> confidence, std::optional<Estimator> estimator,
             const std::vector<double>& quantiles, const Filter& where) {
    return detail::load_store(store, confidence, estimator, quantiles, where, detail::Summaries::whole);
}

Results detail::load_store(const std::filesystem::path& store, std::optional<double> confidence,
                           std::optional<Estimator> estimator, const std::vector<double>& quantiles,
                           const Filter& where, Summaries summaries) {
    detail::require_quantiles(quantiles);
    if (confidence) detail::require_share("confidence", *confidence);
    auto [manifest, records] = detail::read_store(detail::parameter_path("store", store));
    if (where) {
        std::erase_if(records, [&](const detail::Record& record) { return !where(record.point, record.number); });
        if (records.empty()) throw ParameterError({"where"}, "no point matches in " + store.string());
    }
    manifest.info.confidence = confidence.value_or(manifest.info.confidence);
    Results results = detail::whole_results(std::move(records), manifest.info, estimator, quantiles, summaries);
    detail::warn_of_plain_means(results, [&](std::size_t /*point*/) { return estimator; });
    return results;
}

Results merge(const Merge& request, const Hooks& hooks) {
    using namespace detail;
    if (request.stores.empty()) throw ParameterError({"stores"}, "a merge needs at least one");
    const std::optional out = request.out ? std::optional(parameter_path("out", *request.out)) : std::nullopt;
    validate_hardware(request.hardware);
    if (request.resolution) require_share("resolution", *request.resolution);
    require_quantiles(request.quantiles);
    HistoryEntry entry = entry_for(request.command, "", {});

    MergeSources sources = read_sources(request.stores);
    if (sources.stores.empty()) throw InputError(hold_no_results(sources.empty_folders));
    RunParts parts{.hooks = hooks};
    parts.hooks.on_trial = nullptr;
    std::optional<StoreWriter> writer;
    Numbering given_numbers;
    StepCount held_before = 0;
    if (out) {
        Store existing = writer.emplace(*out).load();
        if (request.resolution) require_no_loss(existing.records, *request.resolution, *out);
        given_numbers = numbering_of(existing.records);
        held_before = trials_and_controls(existing.records);
        if (!existing.records.empty()) sources.add(*out, std::move(existing));
        parts.warnings = warnings_about(*writer);
    }
    if (!sources.empty_folders.empty()) {
        parts.warnings.push_back(
            {Warning::Kind::empty_store, {}, hold_no_results(sources.empty_folders) + "; the rest is merged."});
    }
    require_one_kind(sources.stores, sources.names, request);
    align_resolutions(sources.stores, request.resolution);

    std::optional<Warning> failed_gpus;
    const auto replay = [&](std::vector<Task> tasks, std::uint64_t uncounted) {
        if (uncounted > 0) parts.warnings.push_back(warning_of_recount(uncounted));
        const Fleet fleet = make_fleet({request.hardware});
        entry.hardware.insert(0, fleet.name() + "; ");
        const RunEnd end = run_tasks(std::move(tasks), fleet, parts);
        if (end.failed_gpus) failed_gpus = end.failed_gpus;
        return end.finished;
    };
    std::optional<std::vector<Record>> records =
        merge_records(std::move(sources.stores), replay, request.estimator.value_or(Estimator::automatic));
    if (failed_gpus) parts.warnings.push_back(*failed_gpus);
    RunInfo info = merged_info(sources.infos);
    if (!records) return {{}, parts.warnings, {}, info.confidence, info.backend, info.seconds, true};
    if (!given_numbers.empty()) assign_numbers(*records, std::move(given_numbers));
    if (trials_and_controls(*records) > held_before) info.history.push_back(std::move(entry));
    Results results = whole_results(*records, info, {}, request.quantiles);
    warn_of_plain_means(results, [&](std::size_t /*point*/) { return request.estimator; });
    results.warnings.insert(results.warnings.end(), parts.warnings.begin(), parts.warnings.end());
    if (writer) save_merged(*writer, std::move(*records), info, results);
    return results;
}

}  // namespace ringmarch
