#include <fmt/format.h>

#include <random>

#include "support/engines.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

using testing::ElementsAre;

TEST(Numbers, AreReadAsPeopleWriteThem) {
    for (const char* text : {"1e6", "1_000_000", " 1000000 ", "+1.0E+6", "0xF4240"})
        EXPECT_EQ(parse_count(text, 0, max_trials), 1'000'000U);
    for (const char* text : {"0.1", ".1", "10%", "10 %", "1e-1", "0.10"}) EXPECT_EQ(parse_real(text), 0.1);
    EXPECT_EQ(parse_count("18446744073709551615", 0, ~0ULL), ~0ULL);
    for (const char* text : {"", "nan", "inf", "1e", "e5", ".", "1..2", "1_", "1 0", "1e999", "1e-399", "--1"}) {
        EXPECT_THROW(parse_real(text), InputError) << text;
    }
    for (const char* text : {"1.5", "-1", "18446744073709551616"})
        EXPECT_THROW(parse_count(text, 0, ~0ULL), InputError) << text;
}

TEST(Ranges, IncludeTheirEndAndAreExactInDecimal) {
    EXPECT_THAT(parse_real_sweep("0.2:0.3:0.025"), ElementsAre(0.2, 0.225, 0.25, 0.275, 0.3));
    EXPECT_THAT(parse_real_sweep("0, 0.5,1,50%"), ElementsAre(0, 0.5, 1));
    EXPECT_THAT(parse_whole_sweep("1:3,10:30:10"), ElementsAre(1, 2, 3, 10, 20, 30));
    EXPECT_THAT(parse_whole_sweep("1:100:log5"), ElementsAre(1, 3, 10, 32, 100));
    const std::vector<double> log = parse_real_sweep("1e-4:1:log41");
    ASSERT_EQ(log.size(), 41U);
    EXPECT_THAT((std::vector{log[0], log[10], log[20], log[30], log[40]}), ElementsAre(1e-4, 1e-3, 0.01, 0.1, 1));
}

TEST(Ranges, NameTheVeryPointsThatSingleValuesName) {
    std::mt19937 random(1);
    for (int round = 0; round < 500; ++round) {
        const auto start = random() % 100'000;
        const auto step = 1 + random() % 999;
        const auto count = 1 + random() % 40;
        const auto text_of = [exponent = random() % 12](std::uint64_t digits) {
            return fmt::format("{}e-{}", digits, exponent);
        };
        const std::vector<double> values = parse_real_sweep(fmt::format(
            "{}:{}:{}", text_of(start), text_of(start + step * (count - 1) + random() % step), text_of(step)));
        ASSERT_EQ(values.size(), count);
        for (std::size_t index = 0; index < count; ++index)
            EXPECT_EQ(values[index], std::stod(text_of(start + step * index)));
    }
}

TEST(Ranges, AreRefusedWithTheReason) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"0:1:0", "step"},        {"0:1:-0.1", "step"},       {"1:0:0.1", "backward"},     {"0:1:1e-300", "limit"},
        {"0:1:log5", "above 0"},  {"0.1:1:log1", "2 points"}, {"0.1:0.5", "miss the end"}, {"1:2:3:4", "a range is"},
        {"1,,2", "not a number"}, {"0,02", "comma"},          {"2,5%", "comma"},           {"1:100000,0", "limit"}};
    for (const auto& one : cases)
        EXPECT_THAT([&] { parse_real_sweep(one.first); }, refuses_with(one.second)) << one.first;
}

TEST(Numbers, AreReadAsTheyAreGroupedAndRefusedIfTypeset) {
    for (const char* text : {"1,000,000", "1 000 000", "1'000'000", "1M", "1000k", "1 M", "0.001G", "1000000.000"})
        EXPECT_EQ(parse_count(text, 0, max_trials), 1'000'000U) << text;
    for (const char* text : {"1/50", "1 / 50", "0.1/5"}) EXPECT_EQ(parse_real(text), 0.02) << text;
    for (const char* text : {"1\u204450", "2e\u22122", "2 \u00D7 10\u207B\u00B3", "2\u2009%", "2x10^-3"})
        EXPECT_THAT([&] { parse_real(text); }, refuses_with("type it in ASCII")) << text;
    for (const char* text :
         {"10.000", "1.000.000", "1,00", "10,0000", "0,500", "10, 000", "1,000 000", "5m", "1/3", "1.2345k"})
        EXPECT_THROW(parse_count(text, 0, max_trials), InputError) << text;
    for (const char* text : {"1/0", "1/2/3", "1/2%", "/2", "1 1/2", "2^3", "1x5", "0.1\u20130.5"})
        EXPECT_THROW(parse_real(text), InputError) << text;
}

TEST(Numbers, RoundToTheNearestDouble) {
    std::mt19937_64 random(1);
    for (int round = 0; round < 20'000; ++round) {
        const std::string text =
            fmt::format("{}.{}e{}", random() >> (random() % 64), random(), static_cast<int>(random() % 560) - 280);
        ASSERT_EQ(parse_real(text), std::stod(text)) << text;
        const std::uint64_t above = random() >> 11;
        const std::uint64_t below = 1 + (random() >> (12 + random() % 50));
        ASSERT_EQ(parse_real(fmt::format("{}/{}", above, below)),
                  static_cast<double>(above) / static_cast<double>(below));
    }
    EXPECT_EQ(parse_real("9007199254740993"), 0x1p53);
    EXPECT_EQ(parse_real("9007199254740993.0000000000000000001"), 0x1p53 + 2);
}

TEST(Ranges, TakeCountsBracketsAndEitherDirection) {
    EXPECT_EQ(parse_real_sweep("0:1:lin11"), parse_real_sweep("0:1:0.1"));
    EXPECT_EQ(parse_real_sweep("1:0:LIN4"), parse_real_sweep("1, 2/3, 1/3, 0"));
    EXPECT_EQ(parse_real_sweep("0:1:1/3"), parse_real_sweep("0:1:lin4"));
    EXPECT_THAT(parse_real_sweep("0.5:0.1:-0.2"), ElementsAre(0.5, 0.3, 0.1));
    EXPECT_THAT(parse_real_sweep("1:0.01:log3"), ElementsAre(1, 0.1, 0.01));
    EXPECT_THAT(parse_whole_sweep("10:20:lin4"), ElementsAre(10, 13, 17, 20));
    for (const char* text : {"10,100", "[10, 100]", "[10 100]", "(10,100,)", "[10], {100}"})
        EXPECT_THAT(parse_whole_sweep(text), ElementsAre(10, 100)) << text;
    for (const char* text : {"1,000", "1 000", "1k", "[1,000]"})
        EXPECT_THAT(parse_whole_sweep(text), ElementsAre(1000));
    for (const char* text : {"1,000, 2,500", "1,000,2,000", "10 100", "1.000:5.000", "[1][2]", "1[2]"})
        EXPECT_THROW(parse_whole_sweep(text), InputError) << text;
}

TEST(Ranges, OfOneValueAreRefusedOnlyIfTheyCouldMeanMore) {
    for (const auto& one : {std::pair{"0.1:0.1:1", "write 0.1:1:0.1"},
                            {"10:10:100", "write 10:100:10"},
                            {"0.5:0.1:1", "write 0.5:1:0.1"},
                            {"1:-0.1:0", "write 1:0:-0.1"},
                            {"0.1:0.5:5", "0.1:0.5:lin5"}}) {
        EXPECT_THAT([&] { parse_real_sweep(one.first); }, refuses_with(one.second)) << one.first;
    }
    EXPECT_THAT(parse_real_sweep("0.5:0.5:0.1"), ElementsAre(0.5));
    EXPECT_THAT(parse_real_sweep("0.5:0.55:0.1"), ElementsAre(0.5));
    EXPECT_THAT(parse_whole_sweep("10:12:5"), ElementsAre(10));
}

}  // namespace
}  // namespace ringmarch::detail
