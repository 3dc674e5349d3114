#include "front/last_experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "config/start_file.hpp"
#include "schema/options.hpp"
#include "store/store_reader.hpp"

namespace ringmarch::detail {
namespace {

/// The file may be gone or changed by now, so it only chooses among the layouts that the store has.
std::string layout_of_start(const std::filesystem::path& store, const std::string& file) {
    std::set<std::string> layouts;
    for (const Record& record : read_store(store).records) {
        if (const auto* layout = std::get_if<Layout>(&record.point.start)) layouts.insert(layout->text);
    }
    if (layouts.size() == 1) return *layouts.begin();
    if (std::error_code error; std::filesystem::is_regular_file(file, error)) {
        if (std::string layout = read_start_file(file); layouts.contains(layout)) return layout;
    }
    throw InputError(Message{fmt::format("{} has {} layouts, and its last run's came from {}, which holds none of them "
                                         "now; name one with ",
                                         store.string(), layouts.size(), file),
                             Mention{"start"}});
}

}  // namespace

Settings last_experiment_of(const std::filesystem::path& store, const Settings& options) {
    const Manifest manifest = read_manifest(store);
    if (!manifest.info.options.contains("out")) {
        throw InputError(Message{store.string(),
                                 " does not say how its last run was asked for; give the options, with ",
                                 Mention{"out", store.string()}});
    }
    const std::vector<Option> known = run_options();
    const std::string place = manifest_path(store).string();
    Settings settings;
    for (const auto& [key, text] : manifest.info.options) {
        if (key != "start") {
            const auto option = std::ranges::find(known, key, &Option::key);
            if (option == known.end() || !option->is_of_one_call) settings.set(key, text, place);
        } else if (!has_start(options)) {
            settings.set("layout", layout_of_start(store, text), place);
        }
    }
    settings.set("out", store.string());
    return settings;
}

}  // namespace ringmarch::detail
