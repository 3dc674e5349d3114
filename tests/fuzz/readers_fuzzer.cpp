// A libFuzzer target for the readers of users' files. RINGMARCH_FUZZ names the one to try. Any exception
// that the reader does not promise, like any crash or hang, is a finding.

#include <cstdlib>
#include <map>
#include <sstream>

#include "config/config_file.hpp"
#include "config/start_file.hpp"
#include "ringmarch/arena.hpp"
#include "ringmarch/summary.hpp"
#include "ringmarch/sweep.hpp"
#include "store/store_reader.hpp"
#include "system/checksum.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

void try_range(const std::string& bytes) {
    if (parse_real_sweep(bytes).size() > max_points) std::abort();
    parse_whole_sweep(bytes);
}

void try_layout(const std::string& bytes) {
    const std::string layout = parse_start_file(decode_text(bytes), "start");
    if (Arena::parse(layout).text() != layout) std::abort();
}

void try_config(const std::string& bytes) { parse_config(decode_text(bytes), "config"); }

/// With a true checksum, so that it is the readers behind it that are tried.
void try_store(const std::string& bytes) {
    std::vector<Record> records;
    try {
        if (bytes.starts_with("{\n")) parse_manifest(bytes);
        std::istringstream journal(bytes);
        records = read_journal(journal, {1, bytes.size(), checksum_of(bytes)});
    } catch (const std::exception&) {
        return;
    }
    for (const Record& record : records) {
        summarise(record.tally);
        if (record.missing().size() > record.target) std::abort();
    }
}

}  // namespace
}  // namespace ringmarch::detail

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer looks for this name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace ringmarch::detail;
    static const std::map<std::string, void (*)(const std::string&)> readers{
        {"range", try_range}, {"layout", try_layout}, {"config", try_config}, {"store", try_store}};
    const char* name = std::getenv("RINGMARCH_FUZZ");
    try {
        readers.at(name != nullptr ? name : "")(std::string(data, data + size));
    } catch (const ringmarch::InputError&) {
        return 0;
    }
    return 0;
}
