// Loading and merging stored results.

#include <set>

#include "experiment/ledger.hpp"
#include "experiment/results.hpp"
#include "experiment/run_tasks.hpp"
#include "experiment/warnings.hpp"
#include "model/require.hpp"

namespace ringmarch {
namespace detail {
namespace {

/// The first store's, but for the time and the shard.
RunInfo merged_info(const std::vector<RunInfo>& infos) {
    RunInfo merged = infos.front();
    merged.options.erase("shard");
    std::set<double> seconds;  // A store given twice took its time once.
    for (const RunInfo& info : infos) {
        seconds.insert(info.seconds);
        if (info.backend != merged.backend) merged.backend = "mixed";
    }
    merged.seconds = 0;
    for (const double part : seconds) merged.seconds += part;
    return merged;
}

}  // namespace
}  // namespace detail

Results load(const std::filesystem::path& store, std::optional<double> confidence) {
    if (confidence) detail::require_share("confidence", *confidence);
    auto [manifest, records] = detail::read_store(store);
    manifest.info.confidence = confidence.value_or(manifest.info.confidence);
    return detail::results_from(std::move(records), manifest.info);
}

Results merge(const Merge& request, const Hooks& hooks) {
    using namespace detail;
    if (request.stores.empty()) throw ParameterError({"stores"}, "a merge needs at least one");
    if (request.out) require_folder_name(*request.out);
    validate_hardware(request.hardware);

    std::vector<std::vector<Record>> stores;
    std::vector<RunInfo> infos;
    const auto add = [&](Store store) {
        stores.push_back(std::move(store.records));
        infos.push_back(std::move(store.manifest.info));
    };
    for (const std::filesystem::path& folder : request.stores) add(read_store(folder));
    RunParts parts{.hooks = hooks};
    parts.hooks.on_trial = nullptr;
    std::optional<StoreWriter> writer;
    if (request.out) {
        if (Store existing = writer.emplace(*request.out).load(); !existing.records.empty()) add(std::move(existing));
        parts.warnings = warnings_about(*writer);
    }

    std::optional<std::vector<Record>> records = merge_records(std::move(stores), [&](std::vector<Task> tasks) {
        return run_tasks(std::move(tasks), make_fleet({request.hardware}), parts);
    });
    const RunInfo info = merged_info(infos);
    if (!records) return {{}, parts.warnings, {}, info.confidence, info.backend, info.seconds, true};
    if (writer) writer->rewrite(info, *records);
    Results results = results_from(std::move(*records), info);
    if (writer) export_csv(writer->folder(), results);
    results.warnings.insert(results.warnings.end(), parts.warnings.begin(), parts.warnings.end());
    return results;
}

}  // namespace ringmarch
