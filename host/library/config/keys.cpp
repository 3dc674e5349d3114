#include "config/keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ringmarch/config.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace {

[[noreturn]] void refuse_key(std::string_view written, std::string_view meant, const std::string& place) {
    throw InputError(fmt::format(R"({}unknown key "{}"; did you mean "{}"?)", place.empty() ? "" : place + ": ",
                                 detail::excerpt(written), meant));
}

}  // namespace

std::vector<ConfigKey> config_keys() {
    return {{"length", "n"}, {"tracks", "k"},    {"density"},      {"locusts", "m"},  {"two_segments"}, {"layout"},
            {"start"},       {"switching", "q"}, {"erratic", "p"}, {"stall", "r"},    {"until"},        {"max_steps"},
            {"seed"},        {"trials"},         {"precision"},    {"confidence"},    {"shard"},        {"backend"},
            {"threads"},     {"devices"},        {"kernel"},       {"vector_target"}, {"out"},          {"per_trial"},
            {"format"},      {"progress"},       {"estimator"},    {"resolution"},    {"at"},           {"quantiles"}};
}

std::string_view detail::known_key(std::string_view written, const std::string& place) {
    std::string key = lower_case(written);
    std::ranges::replace(key, '-', '_');
    const std::vector<ConfigKey> keys = config_keys();
    std::vector<std::string_view> names;
    for (const ConfigKey& known : keys) {
        if (key == known.name || (!key.empty() && key == known.letter)) return known.name;
        names.push_back(known.name);
    }
    refuse_key(written, nearest(excerpt(key), names), place);
}

void detail::require_exact_key(std::string_view key, const std::string& place) {
    if (const std::string_view meant = known_key(key, place); meant != key) refuse_key(key, meant, place);
}

}  // namespace ringmarch
