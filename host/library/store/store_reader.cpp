#include "store/store_reader.hpp"

#include <fmt/format.h>

#include <fstream>
#include <set>

#include "ringmarch/error.hpp"
#include "store/codec.hpp"
#include "system/checksum.hpp"
#include "system/files.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_damaged(const fs::path& file, const std::exception& cause) {
    throw InputError(
        fmt::format("{} is damaged ({}); it was left as it is. Restore it from a copy, or use another folder",
                    file.string(), excerpt(cause.what())));
}

Manifest checked_manifest(const fs::path& folder, const std::string& text) {
    if (std::error_code error; !fs::exists(manifest_path(folder), error)) {
        throw InputError(fmt::format("{} holds no results: it has no {}", folder.string(), manifest_path("").string()));
    }
    try {
        return parse_manifest(text);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{} {}", folder.string(), error.what()));
    } catch (const std::exception& error) {
        refuse_damaged(manifest_path(folder), error);
    }
}

}  // namespace

std::string read_manifest_text(const fs::path& folder) {
    std::error_code unreadable;
    return read_bytes(manifest_path(folder), unreadable);
}

std::string journal_line(std::size_t index, const Record& record) {
    Json line{{"index", index}};
    line["record"] = record_json(record);
    return line.dump() + "\n";
}

std::vector<Record> read_journal(std::istream& journal, const JournalExtent& extent) {
    std::vector<Record> records;
    JournalExtent read;
    for (std::string line; read.bytes < extent.bytes;) {
        if (!std::getline(journal, line) || journal.eof()) throw std::runtime_error("it is missing or cut short");
        line += '\n';
        read.bytes += line.size();
        read.checksum = checksum_of(line, read.checksum);
        const Json json = parse_shallow_json(line);
        const std::uint64_t index = count_from(json.at("index"));
        if (index == records.size()) records.emplace_back();
        records.at(index) = record_from(json.at("record"));
    }
    if (read.bytes != extent.bytes || read.checksum != extent.checksum)
        throw std::runtime_error("its checksum does not match");
    std::set<std::pair<Point, std::uint64_t>> seen;
    for (const Record& record : records) {
        if (!seen.emplace(record.point, record.seed).second) throw std::runtime_error("it holds a point twice");
    }
    return records;
}

Store read_store(const fs::path& folder) {
    for (;;) {
        const std::string text = read_manifest_text(folder);
        const Manifest manifest = checked_manifest(folder, text);
        const fs::path path = journal_path(folder, manifest.journal.generation);
        try {
            std::ifstream journal(path, std::ios::binary);
            return {manifest, read_journal(journal, manifest.journal)};
        } catch (const std::bad_alloc&) {
            throw;
        } catch (const std::exception& error) {
            // If the manifest has changed, a writer has moved on to a new journal and removed this one.
            if (read_manifest_text(folder) == text) refuse_damaged(path, error);
        }
    }
}

}  // namespace ringmarch::detail
