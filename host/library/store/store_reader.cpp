#include <fstream>

#include "ringmarch/version.hpp"
#include "store/store.hpp"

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

[[noreturn]] void refuse_damaged(const fs::path& file, const std::exception& cause) {
    throw bad_input("{} is damaged ({}); it was left as it is. Restore it from a copy, or use another folder",
                    file.string(), excerpt(cause.what()));
}

Manifest checked_manifest(const fs::path& folder, const std::string& text) {
    if (std::error_code error; !fs::exists(manifest_path(folder), error))
        throw bad_input("{} holds no results: it has no {}", folder.string(), manifest_path("").string());
    try {
        return parse_manifest(text);
    } catch (const InputError& error) {
        throw bad_input("{} {}", folder.string(), error.what());
    } catch (const std::bad_alloc&) {
        throw;
    } catch (const std::exception& error) {
        refuse_damaged(manifest_path(folder), error);
    }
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

fs::path journal_path(const fs::path& folder, std::uint64_t generation) {
    return folder / fmt::format("tallies-{}.jsonl", generation);
}

bool is_journal(const fs::path& path) {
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
    Json json = Json::parse(dump_leniently(raw));
    const std::uint32_t checksum = checksum_of(json.dump());
    json["checksum"] = checksum;
    return json.dump(2) + "\n";
}

Manifest parse_manifest(std::string_view text) {
    Json json = parse_shallow_json(text);
    const std::uint64_t format = count_from(json.at("format"));
    if (format > store_format) {
        throw bad_input("has store format {}, newer than this program's {}; use a newer ringmarch", format,
                        store_format);
    }
    if (const std::uint64_t stream = count_from(json.at("stream")); stream != stream_version) {
        throw bad_input(
            "was made with random stream {} and this program has stream {}, so their trials "
            "cannot be combined; use the ringmarch that made it",
            stream, stream_version);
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

bool has_store_name(const fs::path& path) {
    const fs::path name = path.filename();
    return is_journal(name) || name == manifest_path("") || name == summary_name || name == histograms_name;
}

bool is_unstarted(const fs::path& folder) {
    std::error_code error;
    const fs::directory_iterator files(folder, error);
    return !error && std::none_of(begin(files), end(files), has_store_name);
}

std::string read_manifest_text(const fs::path& folder) {
    std::error_code unreadable;
    return read_bytes(manifest_path(folder), unreadable);
}

Manifest read_manifest(const fs::path& folder) { return checked_manifest(folder, read_manifest_text(folder)); }

std::string journal_line(std::size_t index, const Record& record) {
    Json line{{"index", index}, {"number", record.number}};
    line["record"] = record_json(record);
    return dump_with_lists(line).append("\n");
}

std::vector<Record> read_journal(std::istream& journal, const JournalExtent& extent) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    std::vector<Record> records;
    JournalExtent read;
    bool numbered = true;
    std::exception_ptr newer;
    journal.exceptions(std::ios::badbit);  // Or a lack of memory would pass for the end of the file.
    for (std::string line; read.bytes < extent.bytes;) {
        if (!std::getline(journal, line) || journal.eof()) throw std::runtime_error("it is missing or cut short");
        // Git and editors on Windows add these, and a journal has none of its own.
        if (line.ends_with('\r')) line.pop_back();
        if (read.bytes == 0 && line.starts_with(byte_order_mark)) line.erase(0, byte_order_mark.size());
        line += '\n';
        read.bytes += line.size();
        read.checksum = checksum_of(line, read.checksum);
        const Json json = parse_shallow_json(line);
        const std::uint64_t index = count_from(json.at("index"));
        if (index == records.size()) records.emplace_back();
        try {
            records.at(index) = record_from(json.at("record"));
        } catch (const NewerStore&) {
            newer = std::current_exception();  // Or it is damaged, which only the checksum tells.
        }
        numbered = numbered && json.contains("number");
        if (numbered) records[index].number = count_from(json.at("number"));
    }
    if (read.bytes != extent.bytes || read.checksum != extent.checksum)
        throw std::runtime_error("its checksum does not match");
    if (newer) std::rethrow_exception(newer);
    std::set<std::pair<Point, std::uint64_t>> seen;
    for (const Record& record : records) {
        if (!seen.emplace(record.point, record.seed).second) throw std::runtime_error("it holds a point twice");
        require(record.tally.observed.at == records.front().tally.observed.at, "its points have different steps");
    }
    if (!numbered) assign_numbers(records, {});
    if (!is_well_numbered(records)) throw std::runtime_error("its points are not numbered from 0, once each");
    return records;
}

Store read_store(const fs::path& folder) {
    for (;;) {
        const std::string text = read_manifest_text(folder);
        const Manifest manifest = checked_manifest(folder, text);
        const fs::path path = journal_path(folder, manifest.journal.generation);
        try {
            std::ifstream journal(first_journal_path(folder, manifest.journal.generation), std::ios::binary);
            if (!journal.is_open()) journal.open(path, std::ios::binary);
            return {manifest, read_journal(journal, manifest.journal)};
        } catch (const std::bad_alloc&) {
            throw;
        } catch (const NewerStore& error) {
            throw bad_input("{} {}", folder.string(), error.what());
        } catch (const std::exception& error) {
            // If the manifest has changed, a writer has moved on to a new journal and removed this one.
            if (read_manifest_text(folder) == text) refuse_damaged(path, error);
        }
    }
}

}  // namespace ringmarch::detail
