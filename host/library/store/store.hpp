#pragma once

/// A store on disk: its records as JSON, its manifest, and the one writer of its folder.

#include <charconv>
#include <istream>

#include "ringmarch/history.hpp"
#include "statistics/tally.hpp"
#include "store/record.hpp"
#include "system/files.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

// Reading the values of a store. All throw `std::exception` on one that no run could have written.

inline void require(bool holds, const char* what) {
    if (!holds) throw std::runtime_error(what);
}

/// A store is whole, but names something that a later release added.
class NewerStore : public std::runtime_error {
  public:
    NewerStore(const std::string& thing, std::string_view name)
        : std::runtime_error("has the " + thing + " `" + excerpt(name) +
                             "`, which this program lacks; use a newer ringmarch") {}
};

/// Unlike `get`, refuses negative and fractional numbers.
inline std::uint64_t count_from(const Json& json) {
    require(json.is_number_unsigned(), "a count is not a whole number");
    return json.get<std::uint64_t>();
}

inline std::uint64_t trials_from(const Json& json) {
    const std::uint64_t trials = count_from(json);
    require(trials <= max_trials, "a number of trials is past the limit");
    return trials;
}

inline double share_from(const Json& json) {
    const auto share = json.get<double>();
    require(share > 0 && share < 1, "a share is not between 0 and 1");
    return share;
}

/// Numbers past 64 bits are decimal text, since JSON readers would round them.
inline BigInteger unsigned_from(std::string_view digits, std::size_t most_digits) {
    require(
        !digits.empty() && digits.size() <= most_digits && digits.find_first_not_of("0123456789") == std::string::npos,
        "a sum is not a whole number");
    BigInteger number = 0;
    for (const char digit : digits) number = 10 * number + (digit - '0');
    return number;
}

inline WideSum wide_sum_of(std::string_view text) {
    const bool negative = text.starts_with('-');
    const WideSum size = wide_of(unsigned_from(text.substr(negative ? 1 : 0), 60));
    return negative ? -size : size;
}

inline std::vector<std::uint64_t> counts_from(const Json& list) {
    std::vector<std::uint64_t> counts;
    for_each_item(list, [&](std::string_view item) {
        const auto [end, error] = std::from_chars(item.data(), item.data() + item.size(), counts.emplace_back());
        require(error == std::errc{} && end == item.data() + item.size(), "a count is not a whole number");
    });
    return counts;
}

// Points and records as JSON, for the store.
// The readers throw `std::exception` on anything that no run could have written.

/// Refuses deep nesting, which would overflow the stack when the value is copied. The lists of a tally become
/// `LongList`s, as `record_json` has them.
Json parse_shallow_json(std::string_view text);

Json parameter_json(const Parameter& parameter, const Point& point);
/// The fields of a point in results: those of the paper's model, the variants, and both.
Json paper_point_json(const Point& point);
Json added_point_json(const Point& point);
Json point_json(const Point& point);
/// An added parameter that is not there has its default. Throws `NewerStore` for an unknown one.
Point point_from(const Json& json);

Json record_json(const Record& record);
Record record_from(const Json& json);

/// The histogram and the observations are `LongList`s in it.
Json tally_json(const Tally& tally);
/// Throws `std::exception` on anything that no run could have written.
Tally tally_from(const Json& json);

// Observations as JSON. A store names its observables, so it stays whole when a release adds one or orders them anew.

/// The sums go step by step, and within a step as `curves` names them; `occupancy` stands for one of each track.
Json observations_json(const Observations& observed);
/// Throws `NewerStore` for an unknown observable, and `std::exception` on anything that no run could have written.
Observations observations_from(const Json& json);

/// That of every store that is written. All earlier ones are read.
inline constexpr int store_format = 4;

/// How the results came about. None of it changes a tally.
struct RunInfo {
    double confidence = 0.95;
    std::string backend;
    double seconds = 0;
    std::map<std::string, std::string> options;  ///< Of the last run, as the user wrote them.
    std::vector<HistoryEntry> history{};
};

/// The part of a journal that counts. Bytes past it are the remains of an unfinished save.
struct JournalExtent {
    std::uint64_t generation = 0;
    std::uint64_t bytes = 0;
    std::uint32_t checksum = 0;
};

/// The small file whose replacement commits a save.
struct Manifest {
    RunInfo info;
    JournalExtent journal;
    ExperimentKind kind = ExperimentKind::times;
};

inline fs::path manifest_path(const fs::path& folder) { return folder / "store.json"; }
fs::path journal_path(const fs::path& folder, std::uint64_t generation);

/// Where a new store's journal waits until the first manifest is in place.
inline fs::path first_journal_path(const fs::path& folder, std::uint64_t generation) {
    return journal_path(folder, generation) += ".0.ringmarch-draft";
}

bool is_journal(const fs::path& path);

Json history_json(const std::vector<HistoryEntry>& history);

std::string manifest_text(const Manifest& manifest);

/// Throws `InputError` for another format or stream, and some other exception if it is damaged.
Manifest parse_manifest(std::string_view text);

inline constexpr const char* summary_name = "summary.csv";
inline constexpr const char* histograms_name = "histograms.csv";

/// Whether a store keeps results under this file's name.
bool has_store_name(const fs::path& path);

/// Whether this is a folder that no save has reached, as that of a job that was killed early.
bool is_unstarted(const fs::path& folder);

struct Store {
    Manifest manifest;
    std::vector<Record> records;
};

/// The last whole save, even while a run is writing. Throws `InputError` if the folder holds no store,
/// or one that is damaged, newer or of another stream.
Store read_store(const fs::path& folder);

/// The same for its manifest alone.
Manifest read_manifest(const fs::path& folder);

/// The bytes of the manifest; empty if there is none.
std::string read_manifest_text(const fs::path& folder);

/// The line of a journal that sets the record at `index`.
std::string journal_line(std::size_t index, const Record& record);

/// Later lines replace earlier ones of the same index. Throws some `std::exception` if it is damaged.
std::vector<Record> read_journal(std::istream& journal, const JournalExtent& extent);

/// The one writer of a folder. A save adds to the journal and then replaces the manifest, so that a kill or a
/// full disk at any moment leaves the last save whole.
class StoreWriter : Pinned {
  public:
    /// Creates and locks the folder. Changes no result.
    explicit StoreWriter(fs::path folder);
    /// If nothing was saved, it removes the lock and the folders that it created.
    ~StoreWriter();

    /// What the folder holds; no records if it is new. Throws `InputError` as `read_store` does.
    Store load();

    /// Starts a new journal with all the records.
    void rewrite(const RunInfo& info, const std::vector<Record>& records);

    /// Replaces records of the last `rewrite`, by index.
    void update(const RunInfo& info, const std::map<std::size_t, const Record*>& changed) {
        guard([&] {
            commit(info,
                   append(OutputFile(journal_path(folder_, journal_.generation), journal_.bytes), journal_, changed));
        });
    }

    /// Whether the journal is mostly lines that later ones have replaced.
    [[nodiscard]] bool is_bloated() const {
        constexpr std::size_t slack = 1 << 20;
        return journal_.bytes > 3 * std::reduce(line_bytes_.begin(), line_bytes_.end()) + slack;
    }

    [[nodiscard]] const fs::path& folder() const { return folder_; }
    [[nodiscard]] const FolderLock& lock() const { return *lock_; }

  private:
    /// Runs a save, unless the folder is another's by now.
    void guard(const std::function<void()>& save) const;
    JournalExtent append(OutputFile file, JournalExtent journal, const std::map<std::size_t, const Record*>& records);

    void commit(const RunInfo& info, const JournalExtent& journal) {
        const std::string text = manifest_text({info, journal, kind_});
        replace_file(manifest_path(folder_), [&](const Sink& write) { write(text); }, lock_->claim());
        created_.clear();
        manifest_text_ = text;
        journal_ = journal;
    }

    fs::path folder_;
    std::vector<fs::path> created_;  ///< The innermost first; none once a save has begun.
    std::unique_ptr<FolderLock> lock_;
    std::string manifest_text_;
    JournalExtent journal_;
    ExperimentKind kind_ = ExperimentKind::times;
    std::vector<std::size_t> line_bytes_;
};

}  // namespace ringmarch::detail
