#include "front/inputs.hpp"

#include <fmt/format.h>

#include "ringmarch/error.hpp"
#include "ringmarch/experiment.hpp"
#include "system/paths.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_overwriting(const fs::path& input, const Mention& option) {
    throw ParameterError(
        option, fmt::format("would write over {}, which this command reads; pick another name", input.string()));
}

}  // namespace

void Inputs::protect_from(const fs::path& output, const Mention& option) const {
    for (const fs::path& file : files) {
        if (is_same_file(file, output)) refuse_overwriting(file, option);
    }
    std::vector<fs::path> folders = stores;
    if (const fs::path folder = resolved(output).parent_path(); is_store(folder)) folders.push_back(folder);
    for (const fs::path& folder : folders) {
        if (is_store_file(folder, output))
            throw ParameterError(
                option, fmt::format("is one of the files of the store {}; pick another name", folder.string()));
    }
}

void Inputs::protect_from_store(const fs::path& folder, const Mention& option) const {
    for (const fs::path& file : files) {
        if (is_store_file(folder, file)) refuse_overwriting(file, option);
    }
}

}  // namespace ringmarch::detail
