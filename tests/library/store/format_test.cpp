#include <random>
#include <sstream>

#include "diagnostics/sample_points.hpp"
#include "store/store.hpp"
#include "support/engines.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {
namespace {

std::vector<Record> random_records(std::uint64_t seed, int count) {
    std::vector<Record> records;
    for (const Point& point : sample_points(seed, count, 5000)) {
        const TrialRange range{max_trials - 30 - records.size(), max_trials - records.size()};
        const std::uint64_t own_seed = ~seed - records.size();
        records.push_back({point,
                           own_seed,
                           {range.end, 0.1, 0.9},
                           range.end,
                           RangeSet(range),
                           make_engine(Backend::cpu)->run(point, own_seed, range),
                           records.size()});
    }
    return records;
}

std::string journal_of(const std::vector<Record>& records) {
    std::string text;
    for (std::size_t index = 0; index < records.size(); ++index) text += journal_line(index, records[index]);
    return text;
}

std::vector<Record> read_as(const std::string& text, const std::string& committed) {
    std::istringstream stream(text);
    return read_journal(stream, {1, committed.size(), checksum_of(committed)});
}

TEST(Journals, GiveBackWhatWasWritten) {
    const std::vector<Record> records = random_records(1, 200);
    EXPECT_TRUE(read_as(journal_of(records), journal_of(records)) == records);
}

TEST(Journals, TakeTheLastCommittedLineOfARecordAndIgnoreWhatFollows) {
    std::vector<Record> records = random_records(2, 3);
    records[2].number = 0;
    const std::string committed = journal_of({records[0], records[1]}) + journal_line(0, records[2]);
    for (const std::string& rest : {std::string(), journal_line(1, records[0]), std::string("{\"index\":1,\"rec")}) {
        EXPECT_TRUE(read_as(committed + rest, committed) == (std::vector{records[2], records[1]}));
    }
}

TEST(Journals, RefuseAnyChangedOrMissingByte) {
    const std::string whole = journal_of(random_records(3, 3));
    std::mt19937 random(3);
    for (std::size_t index = 0; index < whole.size(); ++index) {
        std::string changed = whole;
        changed[index] = static_cast<char>(changed[index] ^ (1 << (random() % 8)));
        EXPECT_THROW(read_as(changed, whole), std::exception) << index;
        EXPECT_THROW(read_as(whole.substr(0, index), whole), std::exception) << index;
    }
}

TEST(Journals, RefuseATallyThatDoesNotFitItsRanges) {
    std::vector<Record> records = random_records(4, 1);
    records[0].done.add({0, 1});
    EXPECT_THAT([&] { read_as(journal_of(records), journal_of(records)); },
                refuses_with<std::runtime_error>("does not match"));
}

TEST(Journals, RefuseNumbersWithAGapOrARepeat) {
    for (const std::size_t number : {0U, 2U}) {
        std::vector<Record> records = random_records(5, 2);
        records[1].number = number;
        EXPECT_THAT([&] { read_as(journal_of(records), journal_of(records)); },
                    refuses_with<std::runtime_error>("numbered"));
    }
}

TEST(Manifests, RefuseAnyChangedDigit) {
    const std::string whole = manifest_text({{0.9, "cpu", 1.5, {{"out", "caf\xE9"}}}, {3, 4000, 77}});
    EXPECT_EQ(parse_manifest(whole).journal.bytes, 4000U);
    for (std::size_t index = whole.find_first_of("12345678"); index != std::string::npos;
         index = whole.find_first_of("12345678", index + 1)) {
        std::string changed = whole;
        ++changed[index];
        EXPECT_THROW(parse_manifest(changed), std::exception) << changed;
    }
}

TEST(Checksums, AreCrc32AndCanBeContinued) { EXPECT_EQ(checksum_of("6789", checksum_of("12345")), 0xCBF43926U); }

}  // namespace
}  // namespace ringmarch::detail
