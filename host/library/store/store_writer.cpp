#include "store/store.hpp"

namespace ringmarch::detail {
namespace {

/// The file, and the folders above it, as far as they are not there yet.
std::vector<fs::path> missing_parts(const fs::path& file) {
    std::vector<fs::path> missing;
    std::error_code error;
    for (fs::path part = file;
         part.has_relative_path() && fs::symlink_status(part, error).type() == fs::file_type::not_found;
         part = part.parent_path())
        missing.push_back(part);
    return missing;
}

}  // namespace

StoreWriter::StoreWriter(fs::path folder) : folder_(std::move(folder)), created_(missing_parts(folder_ / lock_name)) {
    std::error_code error;
    fs::create_directories(folder_, error);
    if (error) throw ParameterError({"out", folder_.string()}, "cannot be made a folder: " + error.message());
    lock_ = std::make_unique<FolderLock>(folder_);
    if (!lock_->is_held()) {
        throw Error(Message{folder_.string(),
                            " is locked: another ringmarch is writing to it. Wait for that one, or use another ",
                            Mention{"out"}, " and merge later"});
    }
}

StoreWriter::~StoreWriter() {
    std::error_code in_use;
    for (const fs::path& path : created_) {
        fs::remove(path, in_use);
        // Only now, or another writer could take it. NFS keeps an open file's name, and so its folder.
        lock_.reset();
    }
}

Store StoreWriter::load() {
    if (fs::exists(manifest_path(folder_))) {
        manifest_text_ = read_manifest_text(folder_);
        Store store = read_store(folder_);
        journal_ = store.manifest.journal;
        return store;
    }
    for (const fs::path& path : fs::directory_iterator(folder_)) {
        if (has_store_name(path)) {
            throw InputError(
                Message{fmt::format("{} holds {} but no {}, so it is damaged or not ringmarch's; use another ",
                                    folder_.string(), path.filename().string(), manifest_path("").string()),
                        Mention{"out"}});
        }
    }
    return {};
}

void StoreWriter::rewrite(const RunInfo& info, const std::vector<Record>& records) {
    std::map<std::size_t, const Record*> all;
    for (const Record& record : records) all.emplace(all.size(), &record);
    line_bytes_.assign(records.size(), 0);
    const std::uint64_t generation = journal_.generation + 1;
    const fs::path path = journal_path(folder_, generation);
    // The manifest must come first, so that a journal without one always means damage.
    const fs::path place = manifest_text_.empty() ? first_journal_path(folder_, generation) : path;
    std::vector<fs::path> outdated;
    for (const fs::path& file : fs::directory_iterator(folder_)) {
        if (file != place && (is_journal(file) || has_store_name(drafted_file(file)))) outdated.push_back(file);
    }
    guard([&] {
        const fs::path draft = lock_->claim() / path.filename();
        const JournalExtent journal = append({create_file(draft), path}, {generation, 0, 0}, all);
        move_into_place(draft, place);
        commit(info, journal);
        if (place != path) move_into_place(place, path);
    });
    for (const fs::path& file : outdated) fs::remove(file);
}

void StoreWriter::guard(const std::function<void()>& save) const {
    try {
        if (lock_->is_held() && read_manifest_text(folder_) == manifest_text_) {
            save();
            return;
        }
    } catch (const std::system_error&) {
        if (lock_->is_held()) throw;
    }
    throw std::runtime_error(folder_.string() +
                             " was taken over or changed by another program, so this run stops without saving over it");
}

JournalExtent StoreWriter::append(OutputFile file, JournalExtent journal,
                                  const std::map<std::size_t, const Record*>& records) {
    for (const auto& [index, record] : records) {
        const std::string line = journal_line(index, *record);
        file.write(line);
        journal.bytes += line.size();
        journal.checksum = checksum_of(line, journal.checksum);
        line_bytes_.at(index) = line.size();
        kind_ = kind_of(record->tally);
    }
    file.sync();
    return journal;
}

}  // namespace ringmarch::detail

bool ringmarch::is_store(const std::filesystem::path& folder) {
    std::error_code error;
    return std::filesystem::exists(detail::manifest_path(detail::parameter_path("store", folder)), error);
}

bool ringmarch::is_store_file(const std::filesystem::path& store, const std::filesystem::path& file) {
    const auto is_own = [](const detail::fs::path& path) {
        return detail::has_store_name(path) || path.filename() == detail::lock_name;
    };
    const detail::fs::path folder = detail::parameter_path("store", store);
    const detail::fs::path real = detail::resolved(file);
    if (is_own(real) && real == detail::resolved(folder / real.filename())) return true;
    std::error_code error;
    const detail::fs::directory_iterator files(folder, error);
    return std::any_of(begin(files), end(files),
                       [&](const detail::fs::path& own) { return is_own(own) && detail::is_same_file(own, file); });
}
