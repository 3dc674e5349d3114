#include "store/manifest.hpp"

#include <fmt/format.h>

#include <array>

#include "ringmarch/error.hpp"
#include "ringmarch/version.hpp"
#include "store/codec.hpp"
#include "store/json_values.hpp"
#include "system/checksum.hpp"

namespace ringmarch::detail {
namespace {

using Options = std::map<std::string, std::string>;

constexpr auto history_fields =
    std::to_array<std::pair<const char*, std::string HistoryEntry::*>>({{"date", &HistoryEntry::date},
                                                                        {"command", &HistoryEntry::command},
                                                                        {"version", &HistoryEntry::version},
                                                                        {"commit", &HistoryEntry::commit},
                                                                        {"hardware", &HistoryEntry::hardware}});

std::vector<HistoryEntry> history_from(const Json& manifest) {
    if (!manifest.contains("history")) {
        return {{"", "", manifest.at("version").get<std::string>(), "", manifest.at("backend").get<std::string>(),
                 manifest.at("options").get<Options>()}};
    }
    std::vector<HistoryEntry> history;
    for (const Json& json : manifest.at("history")) {
        HistoryEntry& entry = history.emplace_back();
        for (const auto& [name, field] : history_fields)
            entry.*field = json.at(name).is_null() ? "" : json.at(name).get<std::string>();
        entry.options = json.at("options").get<Options>();
    }
    return history;
}

}  // namespace

Json history_json(const std::vector<HistoryEntry>& history) {
    Json list = Json::array();
    for (const HistoryEntry& entry : history) {
        Json& json = list.emplace_back();
        for (const auto& [name, field] : history_fields)
            json[name] = (entry.*field).empty() ? Json(nullptr) : Json(entry.*field);
        json["options"] = entry.options;
    }
    return list;
}

std::filesystem::path manifest_path(const std::filesystem::path& folder) { return folder / "store.json"; }

std::filesystem::path journal_path(const std::filesystem::path& folder, std::uint64_t generation) {
    return folder / fmt::format("tallies-{}.jsonl", generation);
}

std::filesystem::path first_journal_path(const std::filesystem::path& folder, std::uint64_t generation) {
    return journal_path(folder, generation) += ".0.ringmarch-draft";
}

bool is_journal(const std::filesystem::path& path) {
    constexpr std::string_view prefix = "tallies-";
    const std::string stem = path.stem().string();
    return path.extension() == ".jsonl" && stem.starts_with(prefix) && stem.size() > prefix.size() &&
           stem.find_first_not_of("0123456789", prefix.size()) == std::string::npos;
}

std::string manifest_text(const Manifest& manifest) {
    const RunInfo& info = manifest.info;
    const JournalExtent& journal = manifest.journal;
    const Json raw{
        {"format", store_format},
        {"kind", by_kind(manifest.kind, "times", "curves")},
        {"stream", stream_version},
        {"version", version()},
        {"confidence", info.confidence},
        {"backend", info.backend},
        {"seconds", info.seconds},
        {"options", info.options},
        {"journal", {{"generation", journal.generation}, {"bytes", journal.bytes}, {"checksum", journal.checksum}}},
        {"history", history_json(info.history)}};
    // A path among the options need not be UTF-8.
    Json json = Json::parse(raw.dump(-1, ' ', false, Json::error_handler_t::replace));
    const std::uint32_t checksum = checksum_of(json.dump());
    json["checksum"] = checksum;
    return json.dump(2) + "\n";
}

Manifest parse_manifest(std::string_view text) {
    Json json = parse_shallow_json(text);
    const std::uint64_t format = count_from(json.at("format"));
    if (format > store_format) {
        throw InputError(fmt::format("has store format {}, newer than this program's {}; use a newer ringmarch", format,
                                     store_format));
    }
    if (const std::uint64_t stream = count_from(json.at("stream")); stream != stream_version) {
        throw InputError(
            fmt::format("was made with random stream {} and this program has stream {}, so their trials "
                        "cannot be combined; use the ringmarch that made it",
                        stream, stream_version));
    }
    const std::uint64_t checksum = count_from(json.at("checksum"));
    json.erase("checksum");
    if (checksum != checksum_of(json.dump())) throw std::runtime_error("its checksum does not match");
    const Json& journal = json.at("journal");
    return {{json.at("confidence").get<double>(), json.at("backend").get<std::string>(),
             json.at("seconds").get<double>(), json.at("options").get<Options>(), history_from(json)},
            {count_from(journal.at("generation")), count_from(journal.at("bytes")),
             static_cast<std::uint32_t>(count_from(journal.at("checksum")))},
            format == 3 || json.value("kind", "") == "curves" ? ExperimentKind::curves : ExperimentKind::times};
}

}  // namespace ringmarch::detail
