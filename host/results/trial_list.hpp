#pragma once

#include "experiment/scheduler.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

/// The CSV of `--per-trial`. It only ever ends in whole jobs.
class TrialList {
  public:
    explicit TrialList(const std::filesystem::path& path);

    void add(const JobResult& result);

  private:
    OutputFile file_;
};

}  // namespace ringmarch::detail
