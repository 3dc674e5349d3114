#include "front/last_experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "config/seeds.hpp"
#include "config/start_file.hpp"
#include "ringmarch/sweep.hpp"
#include "schema/options.hpp"
#include "store/codec.hpp"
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

/// The table may be gone or changed too, and the store has all that it gave. A merged store's is all its points.
TextTable last_table_of(const std::filesystem::path& path, bool with_demands) {
    const auto [manifest, records] = read_store(path);
    Settings last;
    for (const auto& [key, text] : manifest.info.options) last.set(key, text);
    const std::uint64_t seed = read_given_seed(last);
    std::map<std::size_t, const Record*> by_number;
    for (const Record& record : records) {
        if (record.seed == seed) by_number[record.number] = &record;
    }
    std::vector<int> numbers = last.read(table_numbers_key, parse_whole_sweep).value_or(std::vector<int>{});
    if (numbers.empty()) {
        for (const auto& [number, record] : by_number) numbers.push_back(static_cast<int>(number));
    }
    TextTable table(1);
    for (const int number : numbers) {
        if (!by_number.contains(number)) {
            throw InputError(Message{fmt::format("{} lacks point {} of its last table; give ", path.string(), number),
                                     Mention{"points"}});
        }
        const Record& record = *by_number[number];
        const Demand& demand = record.demand;
        Json fields = point_json(record.point);
        if (manifest.kind == ExperimentKind::curves) {
            fields.erase("until");
            fields.erase("max_steps");
            fields.erase("quorum");
        }
        if (record.point.sight == unlimited_sight) fields["sight"] = "inf";  // An empty cell would take the option's.
        if (with_demands) {
            fields["trials"] = demand.trials;
            fields["precision"] = demand.precision ? Json(*demand.precision) : Json("none");
        }
        table.emplace_back();
        for (const auto& [name, value] : fields.items()) {
            if (table.size() == 2) table.front().push_back(name);
            table.back().push_back(value.is_string() ? value.get<std::string>() : value.dump());
        }
    }
    return table;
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
    const bool goes_on_with_table = manifest.info.options.contains("points") && options.find("points") == nullptr;
    if (goes_on_with_table) {
        const bool asks_anew = options.find("trials") != nullptr || options.find("precision") != nullptr;
        settings.set_points(last_table_of(store, !asks_anew), place);
    }
    for (const auto& [key, text] : manifest.info.options) {
        if (key == "points" || key == table_numbers_key) continue;
        if (key != "start") {
            const auto option = std::ranges::find(known, key, &Option::key);
            if (option == known.end() || !option->is_of_one_call) settings.set(key, text, place);
        } else if (!has_start(options) && !goes_on_with_table) {
            settings.set("layout", layout_of_start(store, text), place);
        }
    }
    settings.set("out", store.string());
    return settings;
}

}  // namespace ringmarch::detail
