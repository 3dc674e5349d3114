// A libFuzzer target for the readers of users' files. RINGMARCH_FUZZ names the one to try. Any exception
// that the reader does not promise, like any crash or hang, is a finding.

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cstdlib>
#include <map>
#include <sstream>
#include <utility>

#include "config/reading.hpp"
#include "ringmarch/arena.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/curves.hpp"
#include "ringmarch/summary.hpp"
#include "ringmarch/sweep.hpp"
#include "store/store.hpp"
#include "system/files.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

/// Whether the reader took its text.
bool takes(const std::function<void()>& read) {
    try {
        read();
        return true;
    } catch (const InputError&) {
        return false;
    }
}

void try_range(const std::string& bytes) {
    takes([&] {
        if (parse_real_sweep(bytes).size() > max_points) std::abort();
    });
    std::vector<int> sizes;
    std::uint64_t count = 0;
    const bool is_sweep = takes([&] { sizes = parse_whole_sweep(bytes); });
    const bool is_count = takes([&] { count = parse_count(bytes, 0, max_cells); });
    // One number is the same number to both. `100,100` is a list of one value.
    const bool is_one = is_sweep && is_count && sizes.size() == 1 && !ungrouped(bytes, ",");
    if (is_one && std::cmp_not_equal(sizes[0], count)) std::abort();
}

void try_layout(const std::string& bytes) {
    const std::string layout = parse_start_file(decode_text(bytes), "start");
    const bool is_clean = takes([&] {
        if (Arena::parse(layout).text() != layout || parse_start_file(layout, "") != layout) std::abort();
    });
    if (!is_clean) std::abort();
}

void try_config(const std::string& bytes) {
    const Settings settings = parse_config(decode_text(bytes), "config");
    // That would read whatever file the fuzzer thinks of.
    if (settings.find("start") == nullptr && settings.find("points") == nullptr)
        doubts_about(settings, read_experiment(settings));
    static_cast<void>(settings.read("at", parse_step_sweep));
}

void try_table(const std::string& bytes) {
    const TableCells cells = parse_table_cells(decode_text(bytes), "table");
    // Likewise.
    if (cells.column("start") != nullptr) return;
    Settings options;
    const Experiment table = read_point_table(cells, options, ExperimentKind::times);
    if (table.rows.points.size() != cells.rows.size() || table.demands.size() != table.points.size()) std::abort();
}

/// With a true checksum, so that it is the readers behind it that are tried.
void try_store(const std::string& bytes) {
    std::vector<Record> records;
    try {
        if (bytes.starts_with("{\n")) parse_manifest(bytes);
        std::istringstream journal(bytes);
        const std::string saved = boost::replace_all_copy(bytes, "\r\n", "\n");
        records = read_journal(journal, {1, saved.size(), checksum_of(saved)});
    } catch (const std::exception&) {
        return;
    }
    for (const Record& record : records) {
        summarise_controlled(record.point, record.tally);
        if (record.tally.observed.trials > 0) curves_of(record.point, record.tally);
        if (record.missing().size() > record.target) std::abort();
    }
}

}  // namespace
}  // namespace ringmarch::detail

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer looks for this name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace ringmarch::detail;
    static const std::map<std::string, void (*)(const std::string&)> readers{{"range", try_range},
                                                                             {"layout", try_layout},
                                                                             {"config", try_config},
                                                                             {"table", try_table},
                                                                             {"store", try_store}};
    const char* name = std::getenv("RINGMARCH_FUZZ");
    takes([&] { readers.at(name != nullptr ? name : "")(std::string(data, data + size)); });
    return 0;
}
