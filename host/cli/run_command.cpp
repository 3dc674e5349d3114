#include <fmt/format.h>

#include "cli/commands.hpp"
#include "options/run_options.hpp"
#include "session/session.hpp"
#include "system/console.hpp"
#include "system/interrupt.hpp"

namespace ringmarch::detail {
namespace {

void lead(Session& session, const FleetOptions& hardware, Format format, Cluster* cluster) {
    const Fleet fleet = make_fleet(hardware);
    tell(cluster == nullptr
             ? "running " + fleet.description
             : fmt::format("running {} MPI ranks; rank 0 has {}", cluster->membership().size, fleet.description));
    try {
        session.run(fleet, cluster);
    } catch (const Interrupted&) {
        if (!session.out()) show_report(session.report(), format);
        throw;
    }
    show_report(session.report(), format);
}

}  // namespace

void run_command(const Arguments& arguments) {
    const Settings settings = arguments.with_config();
    Session session(settings);
    FleetOptions hardware = read_fleet_options(settings);
    const Format format = read_format(settings);

    const std::unique_ptr<Cluster> cluster = join_cluster();
    if (!cluster) {
        lead(session, hardware, format, nullptr);
        return;
    }
    const Membership membership = cluster->membership();
    hardware.rank_on_node = membership.rank_on_node;
    hardware.ranks_on_node = membership.ranks_on_node;
    try {
        if (membership.rank == 0) {
            lead(session, hardware, format, cluster.get());
        } else {
            session.follow_leader(*cluster, hardware);
        }
    } catch (const std::exception& error) {
        cluster->abort(explain_failure(error));
    }
}

}  // namespace ringmarch::detail
