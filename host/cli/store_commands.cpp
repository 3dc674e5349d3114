#include <fmt/format.h>

#include <set>

#include "cli/commands.hpp"
#include "experiment/ledger.hpp"
#include "options/run_options.hpp"
#include "results/wording.hpp"
#include "session/run_tasks.hpp"
#include "system/console.hpp"
#include "system/interrupt.hpp"

namespace ringmarch::detail {
namespace {

void replay_overlaps(std::vector<Task> tasks, const FleetOptions& hardware) {
    std::uint64_t trials = 0;
    for (const Task& task : tasks) trials += task.wanted.size();
    tell(fmt::format("the stores overlap in part; running {} trials again, so that none counts twice",
                     with_commas(trials)));
    try {
        run_tasks(std::move(tasks), make_fleet(hardware), {});
    } catch (const Interrupted&) {
        throw Interrupted("interrupted; nothing was merged");
    }
}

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

void report_command(const Arguments& arguments) {
    const Format format = read_format(arguments.flags);
    const std::optional<double> confidence = arguments.flags.share("confidence");
    const Store store = read_store(arguments.operands.front());
    RunInfo info = store.manifest.info;
    info.confidence = confidence.value_or(info.confidence);
    show_report(Report(store.records, info), format);
}

void merge_command(const Arguments& arguments) {
    const Format format = read_format(arguments.flags);
    const FleetOptions hardware = read_fleet_options(arguments.flags);
    std::vector<std::vector<Record>> stores;
    std::vector<RunInfo> infos;
    const auto add = [&](Store store) {
        stores.push_back(std::move(store.records));
        infos.push_back(std::move(store.manifest.info));
    };
    for (const std::string& folder : arguments.operands) add(read_store(folder));
    StoreWriter writer(arguments.flags.path("out").value_or(""));
    if (Store existing = writer.load(); !existing.records.empty()) add(std::move(existing));

    const std::vector<Record> records =
        merge_records(std::move(stores), [&](std::vector<Task> tasks) { replay_overlaps(std::move(tasks), hardware); });
    const RunInfo info = merged_info(infos);
    writer.rewrite(info, records);
    export_csv(writer.folder(), records, info);
    show_report(Report(records, info), format);
}

}  // namespace ringmarch::detail
