#include "session/session.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "cluster/follower.hpp"
#include "cluster/messages.hpp"
#include "experiment/ledger.hpp"
#include "options/run_options.hpp"
#include "results/trial_list.hpp"
#include "session/run_tasks.hpp"
#include "system/console.hpp"
#include "system/interrupt.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

void refuse_list_over_store(const Setting& per_trial, const fs::path& folder) {
    const fs::path list = fs::weakly_canonical(fs::absolute(per_trial.text));
    if (StoreWriter::owns(list) && list == fs::weakly_canonical(fs::absolute(folder) / list.filename())) {
        per_trial.refuse("is one of the files of --out; pick another name");
    }
}

}  // namespace

Session::Session(const Settings& settings)
    : experiment_(read_experiment(settings)), out_(settings.path("out")), per_trial_(settings.path("per_trial")) {
    if (out_ && per_trial_) refuse_list_over_store(*settings.find("per_trial"), *out_);
    info_.confidence = experiment_.demand.confidence;
    for (const auto& [key, setting] : settings.all()) info_.options[key] = setting.text;
}

void Session::refuse_other_seed() const {
    std::set<std::uint64_t> seeds;
    for (const Record& record : records_) seeds.insert(record.seed);
    if (seeds.empty() || seeds.contains(experiment_.seed)) return;
    throw InputError(
        fmt::format("--seed {}: {} holds results of seed {}; use that seed, or another --out and then "
                    "merge to pool the two",
                    experiment_.seed, out_.value_or(""), fmt::join(seeds, " and ")));
}

void Session::run(const Fleet& fleet, Cluster* cluster) {
    const Stopwatch clock;
    info_.backend = name_of(fleet.backend);
    RunInfo stored_info = info_;
    std::optional<StoreWriter> writer;
    if (out_) {
        Store store = writer.emplace(*out_).load();
        if (!writer->is_locked())
            tell(fmt::format("warning: the file system of {} has no locks; start no second run on it", *out_));
        records_ = std::move(store.records);
        stored_info.seconds = store.manifest.info.seconds;
        refuse_other_seed();
    }
    own_ = enrol(experiment_, records_);
    std::vector<Task> tasks = tasks_of(experiment_, own_);

    RunParts parts;
    parts.cluster = cluster;
    if (cluster != nullptr) parts.fingerprint = fingerprint_of(experiment_, per_trial_.has_value());
    std::optional<TrialList> list;
    if (per_trial_) parts.listener = [&own = list.emplace(*per_trial_)](const JobResult& result) { own.add(result); };
    std::optional<Saver> saver;
    if (writer) parts.saver = &saver.emplace(*writer, records_, stored_info);
    try {
        run_tasks(std::move(tasks), fleet, parts);
    } catch (const Interrupted&) {
        info_.seconds = clock.seconds();
        throw Interrupted(
            out_ ? fmt::format("interrupted; the work so far is saved in {}, and the same command goes on from there",
                               *out_)
                 : "interrupted; the results are those of the completed ranges. With --out DIR, a run can be resumed");
    }
    info_.seconds = clock.seconds();
}

void Session::follow_leader(Cluster& cluster, const FleetOptions& hardware) const {
    follow(cluster, hardware, experiment_, per_trial_.has_value());
}

}  // namespace ringmarch::detail
