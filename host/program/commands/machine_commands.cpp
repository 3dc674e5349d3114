#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands/commands.hpp"
#include "diagnostics/machine.hpp"
#include "diagnostics/selftest.hpp"
#include "ringmarch/config.hpp"
#include "terminal/console.hpp"

namespace ringmarch::detail {

void selftest_command(const Arguments& arguments) {
    const bool json = wants_json(arguments.flags);
    const Candidates candidates = candidates_on(read_hardware(arguments.flags));
    const auto say = [&](const std::string& line) {
        if (json) return;
        print(line + "\n");
        flush_output();  // A self-test that is cut short still tells how far it came.
    };
    for (const std::string& problem : candidates.gpu_problems) say("cuda: not tested: " + problem);
    Json engines = Json::array();
    bool all_agree = true;
    selftest(candidates.engines, [&](const Finding& finding) {
        say(finding.engine + (finding.passed ? ": ok, " : ": FAILED: ") + finding.detail);
        engines.push_back({{"engine", finding.engine}, {"passed", finding.passed}, {"detail", finding.detail}});
        all_agree = all_agree && finding.passed;
    });
    if (json) {
        const Json report{{"build", build_facts()},
                          {"engines", engines},
                          {"not_tested", candidates.gpu_problems},
                          {"passed", all_agree && !candidates.lacks_a_gpu}};
        print(dump_leniently(report, 2) + "\n");
    }
    if (!all_agree) throw std::runtime_error("the selftest failed; do not trust the engines that it names");
    if (candidates.lacks_a_gpu)
        throw std::runtime_error(fmt::format("no usable GPU: {}", fmt::join(candidates.gpu_problems, "; ")));
}

void devices_command(const Arguments& /*arguments*/) { print(facts_text(machine_facts())); }

}  // namespace ringmarch::detail
