#include "tables/trial_list.hpp"

#include <fmt/compile.h>

namespace ringmarch::detail {

TrialList::TrialList(const std::filesystem::path& path) : file_(path) {
    file_.write("point,trial,outcome,steps\n");
    file_.flush();
}

void TrialList::add(const ListedTrial& listed) {
    fmt::memory_buffer row;
    fmt::format_to(fmt::appender(row), FMT_COMPILE("{},{},{},{}\n"), listed.point, listed.trial,
                   name_of(listed.result.outcome), listed.result.steps);
    file_.write({row.data(), row.size()});
}

}  // namespace ringmarch::detail
