#include "experiment/history.hpp"

#include <algorithm>
#include <array>
#include <ctime>
#include <set>

#include "ringmarch/version.hpp"
#include "store/store_reader.hpp"
#include "system/paths.hpp"
#include "system/processor.hpp"

namespace ringmarch {
namespace {

std::string date_now() {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    std::array<char, 32> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts))};
}

}  // namespace

HistoryEntry detail::entry_for(std::string command, const std::string& engines,
                               std::map<std::string, std::string> options) {
    return {date_now(),
            std::move(command),
            std::string(version()),
            std::string(commit()),
            (engines.empty() ? "" : engines + "; ") + processor_name(),
            std::move(options)};
}

std::vector<HistoryEntry> detail::joined_histories(const std::vector<RunInfo>& stores) {
    std::vector<HistoryEntry> history;
    // One command may have been given twice within a second.
    std::set<std::pair<HistoryEntry, int>> seen;
    for (const RunInfo& store : stores) {
        std::map<HistoryEntry, int> repeats;
        for (const HistoryEntry& entry : store.history) {
            if (seen.emplace(entry, repeats[entry]++).second) history.push_back(entry);
        }
    }
    std::ranges::stable_sort(history, {}, &HistoryEntry::date);
    return history;
}

std::vector<HistoryEntry> history_of(const std::filesystem::path& store) {
    return detail::read_manifest(detail::parameter_path("store", store)).info.history;
}

}  // namespace ringmarch
