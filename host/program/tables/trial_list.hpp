#pragma once

#include "ringmarch/hooks.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

/// The CSV of `--per-trial`. It only ever writes whole rows.
class TrialList {
  public:
    explicit TrialList(const std::filesystem::path& path);

    void add(const ListedTrial& listed);
    void flush() { file_.flush(); }

  private:
    OutputFile file_;
};

}  // namespace ringmarch::detail
