#include "results/trial_list.hpp"

#include <fmt/compile.h>

namespace ringmarch::detail {

TrialList::TrialList(const std::filesystem::path& path) : file_(path) {
    file_.write("point,trial,outcome,steps\n");
    file_.flush();
}

void TrialList::add(const JobResult& result) {
    std::uint64_t trial = result.job.range.begin;
    for (const TrialResult& one : result.trials) {
        fmt::memory_buffer row;
        fmt::format_to(fmt::appender(row), FMT_COMPILE("{},{},{},{}\n"), result.job.task, trial++, name_of(one.outcome),
                       one.steps);
        file_.write({row.data(), row.size()});
    }
    file_.flush();
}

}  // namespace ringmarch::detail
