// Running an experiment, alone or as a rank of a cluster.

#include "experiment/parts.hpp"

namespace ringmarch {
namespace detail {
namespace {

Fleet fleet_for(const Hardware& hardware, const Membership& membership) {
    FleetOptions options{hardware};
    options.rank_on_node = membership.rank_on_node;
    options.ranks_on_node = membership.ranks_on_node;
    options.ranks_on_cores = membership.ranks_on_cores.value_or(membership.ranks_on_node);
    options.gpus_on_node = membership.gpus_on_node;
    return make_fleet(options);
}

std::string engines_of(const Fleet& fleet, Cluster* cluster) {
    const int ranks = cluster != nullptr ? cluster->membership().size : 1;
    return ranks == 1 ? fleet.name() : fmt::format("{} ranks, the first with {}", ranks, fleet.name());
}

void refuse_other_seed(const std::vector<Record>& records, std::uint64_t seed, const fs::path& folder) {
    std::set<std::uint64_t> seeds;
    for (const Record& record : records) seeds.insert(record.seed);
    if (seeds.empty() || seeds.contains(seed)) return;
    throw ParameterError({"seed", std::to_string(seed)},
                         {fmt::format("{} holds results of seed {}; use that seed, or another ", folder.string(),
                                      fmt::join(seeds, " and ")),
                          Mention{"out"}, " and then merge to pool the two"});
}

/// Pilots are too few trials to fill a GPU, unless there are very many, and too many steps for the reference.
bool suits_pilots(const Fleet& fleet, std::size_t pilots) {
    constexpr std::size_t fewest_for_a_gpu = 256;
    return fleet.backend == Backend::cpu || (fleet.backend == Backend::cuda && pilots >= fewest_for_a_gpu);
}

/// Gives the experiment a step limit and a record for each point, and returns those records. Nothing if it is
/// cancelled.
std::optional<std::vector<Record*>> place_points(Experiment& experiment, std::vector<Record>& records,
                                                 const Fleet& fleet, const Membership& membership, const Hooks& hooks) {
    std::vector<std::size_t> piloted;
    for (std::size_t index = 0; index < experiment.points.size(); ++index) {
        if (experiment.points[index].max_steps == 0) piloted.push_back(index);
    }
    if (!piloted.empty()) {
        std::optional<Fleet> cpu;
        if (!suits_pilots(fleet, piloted.size()))
            cpu = fleet_for({.backend = Backend::cpu, .threads = experiment.hardware.threads}, membership);
        if (!find_step_limits(experiment.points, records, cpu ? *cpu : fleet, hooks)) return std::nullopt;
        experiment.points = settled_points(std::move(experiment.points));
        adopt_step_limits(records, mapped(piloted, [&](std::size_t index) { return experiment.points[index]; }));
    }
    require_stored_resolution(records, experiment);
    std::vector<Record*> own = records_for(experiment, records);
    for (const std::size_t index : piloted) own[index]->is_piloted = true;
    return own;
}

Results run_settled(Experiment experiment, const Hooks& hooks, Cluster* cluster) {
    if (hooks.on_trial && kind_of(experiment) != ExperimentKind::times)
        throw ParameterError({"on_trial"}, "observed trials have no outcome to list");
    const Membership membership = cluster != nullptr ? cluster->membership() : Membership{};
    const Fleet fleet = fleet_for(experiment.hardware, membership);
    const Stopwatch clock;
    RunParts parts{.hooks = hooks, .cluster = cluster};
    if (cluster != nullptr) parts.fingerprint = fingerprint_of(experiment);

    std::optional<StoreWriter> writer;
    Store store;
    if (experiment.out) {
        store = writer.emplace(*experiment.out).load();
        require_stored_kind(store.records, experiment);
        refuse_other_seed(store.records, experiment.seed, *experiment.out);
        parts.warnings = warnings_about(*writer);
    }
    RunInfo info{experiment.confidence, std::string(name_of(fleet.backend)), store.manifest.info.seconds,
                 experiment.notes, store.manifest.info.history};
    // Pilots can take long, and the options alone let a new store go on after a kill.
    if (writer && store.records.empty() && std::ranges::count(experiment.points, 0U, &Point::max_steps) > 0)
        writer->rewrite(info, {});
    const std::optional<std::vector<Record*>> placed =
        place_points(experiment, store.records, fleet, membership, hooks);
    if (!placed) {
        return {{},  {}, {experiment.seed}, experiment.confidence, std::string(name_of(fleet.backend)), clock.seconds(),
                true};
    }
    const std::vector<Record*>& own = *placed;
    std::vector<Task> tasks = tasks_of(experiment, own);
    if (const std::uint64_t uncounted = uncounted_trials(tasks); uncounted > 0)
        parts.warnings.push_back(warning_of_recount(uncounted));
    keep_rows(experiment, own, store.records);
    std::optional<Saver> saver;
    if (writer) {
        parts.saver = &saver.emplace(*writer, store.records, info,
                                     entry_for(experiment.command, engines_of(fleet, cluster), experiment.notes));
    }
    const RunEnd end = run_tasks(std::move(tasks), fleet, parts);

    info.seconds = clock.seconds();
    std::optional<Warning> mixed_goals = warning_of_mixed_goals(store.records, experiment.points);
    std::vector<Record> records;
    records.reserve(own.size());
    for (LabelledRows& rows : rows_by_point(experiment)) {
        records.push_back(std::move(*own[records.size()]));
        records.back().rows = std::move(rows);
    }
    Results results = results_from(std::move(records), info, {}, experiment.quantiles);
    warn_of_plain_means(results, [&](std::size_t point) { return demand_of(experiment, point).estimator; });
    if (mixed_goals) results.warnings.push_back(std::move(*mixed_goals));
    results.warnings.insert(results.warnings.end(), parts.warnings.begin(), parts.warnings.end());
    if (end.failed_gpus) results.warnings.push_back(*end.failed_gpus);
    results.cancelled = !end.finished;
    if (!saver) return results;
    results.warnings.insert(results.warnings.end(), saver->warnings().begin(), saver->warnings().end());
    if (const std::optional<std::string>& failure = saver->failure()) throw SaveError(*failure, std::move(results));
    return results;
}

Goodbye follow_settled(Cluster& cluster, const Experiment& experiment, const std::atomic<bool>* cancel) {
    std::vector<Record> records;
    const std::vector<Subject> subjects = subjects_of(tasks_of(experiment, records_for(experiment, records)));
    return work_until_dismissed(cluster, fleet_for(experiment.hardware, cluster.membership()), subjects,
                                fingerprint_of(experiment), cancel);
}

void require_role(const Membership& membership, bool leads) {
    require_parameter(membership.rank >= 0 && membership.rank < membership.size, "rank", membership.rank,
                      fmt::format("must be one of the cluster's {}, from 0", membership.size));
    require_parameter((membership.rank == leader_rank) == leads, "rank", membership.rank,
                      "rank 0 must lead, and all others follow");
    require_parameter(membership.rank_on_node >= 0 && membership.rank_on_node < membership.ranks_on_node,
                      "rank_on_node", membership.rank_on_node,
                      fmt::format("must be one of the node's {}, from 0", membership.ranks_on_node));
    const int sharers = membership.ranks_on_cores.value_or(1);
    require_parameter(sharers >= 1 && sharers <= membership.ranks_on_node, "ranks_on_cores", sharers,
                      fmt::format("must be from 1 to the node's {}", membership.ranks_on_node));
    const auto lists = static_cast<int>(membership.gpus_on_node.size());
    require_parameter(lists == 0 || lists == membership.ranks_on_node, "gpus_on_node", lists,
                      fmt::format("must have no lists, or one for each of the node's {}", membership.ranks_on_node));
}

}  // namespace
}  // namespace detail

Results observe(const Experiment& experiment, const Hooks& hooks) {
    if (detail::kind_of(experiment) != detail::ExperimentKind::curves)
        throw ParameterError({"at"}, "`observe` needs at least one step");
    return detail::run_settled(detail::settled(experiment), hooks, nullptr);
}

Results run(const Experiment& experiment, const Hooks& hooks) {
    if (detail::kind_of(experiment) != detail::ExperimentKind::times) throw ParameterError({"at"}, "is for `observe`");
    return detail::run_settled(detail::settled(experiment), hooks, nullptr);
}

Results lead(Cluster& cluster, const Experiment& experiment, const Hooks& hooks) {
    detail::require_role(cluster.membership(), true);
    return detail::run_settled(detail::settled(experiment), hooks, &cluster);
}

void follow(Cluster& cluster, const Experiment& experiment, const std::atomic<bool>* cancel) {
    detail::require_role(cluster.membership(), false);
    detail::Goodbye goodbye;
    try {
        goodbye = detail::follow_settled(cluster, detail::settled(experiment), cancel);
    } catch (const Error& error) {
        goodbye.failure = error.message();
    } catch (const std::exception& error) {
        goodbye.failure = error.what();
    }
    cluster.send({detail::leader_rank, detail::encode(goodbye)});
}

}  // namespace ringmarch
