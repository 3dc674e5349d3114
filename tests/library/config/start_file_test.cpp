#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

#include "config/reading.hpp"
#include "support/engines.hpp"
#include "support/saving.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

/// Counterclockwise, empty and clockwise.
using Alphabet = std::array<std::string, 3>;

std::vector<std::string> rows_in(const Arena& arena, const Alphabet& alphabet, const std::string& between) {
    std::vector<std::string> rows(arena.tracks());
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x)
            rows[track] += (x > 0 ? between : "") + alphabet[static_cast<int>(arena.at(x, track)) + 1];
    }
    return rows;
}

std::vector<std::string> forms_of(const Arena& arena) {
    const Alphabet plain{"<", ".", ">"};
    const Alphabet arrows{"\u2190", "\u00B7", "\u2192"};
    const Alphabet whole{"-1", "0", "1"};
    const Alphabet savetxt{"-1.000000000000000000e+00", "0.000000000000000000e+00", "1.000000000000000000e+00"};
    std::vector<std::string> forms;
    const auto add = [&](const Alphabet& alphabet, const std::string& between, const std::string& end) {
        forms.push_back(fmt::format("{}{}", fmt::join(rows_in(arena, alphabet, between), end), end));
    };
    for (const Alphabet& alphabet : {plain, arrows, whole, savetxt, Alphabet{"-1.0", "-0.0", "+1"},
                                     Alphabet{"\"<\"", "\".\"", "\">\""}, Alphabet{"<-", ".", "->"}}) {
        for (const char* between : {" ", "   ", "\t", ",", ", ", ";", " ; "}) add(alphabet, between, "\n");
    }
    add(plain, "", "\n");
    add(plain, "", "  # a remark/with a slash, [and more]\n");
    add(arrows, "", "\n");
    for (const char* between : {";", "\t", " "}) add({"-1,00", "0,00", "1,00"}, between, "\n");
    forms.push_back(fmt::format("[[{}]]\n", fmt::join(rows_in(arena, {"-1.", " 0.", " 1."}, " "), "]\n [")));
    forms.push_back(fmt::format("array([[{}]], dtype=int8)\n", fmt::join(rows_in(arena, whole, ",\n  "), "],\n [")));
    forms.push_back(fmt::format("[{}]\n", fmt::join(rows_in(arena, whole, " "), "; ")));
    forms.push_back(fmt::format("{}\n", fmt::join(rows_in(arena, whole, " "), " / ")));
    return forms;
}

Arena random_arena(std::mt19937& random) {
    Arena arena(static_cast<int>(1 + random() % (random() % 2 == 0 ? 3 : 70)), static_cast<int>(1 + random() % 6));
    // Full, empty and one-sided arenas too.
    const std::array<double, 3> weights{static_cast<double>(random() % 3), static_cast<double>(random() % 3), 1e-9};
    std::discrete_distribution<int> cell({weights[0], weights[1], weights[2] + static_cast<double>(random() % 3)});
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x) arena.set(x, track, static_cast<Cell>(cell(random) - 1));
    }
    return arena;
}

TEST(StartFiles, GiveBackRandomArenasInEveryForm) {
    std::mt19937 random(1);
    for (int round = 0; round < 100; ++round) {
        const Arena arena = random_arena(random);
        for (const std::string& form : forms_of(arena)) {
            SCOPED_TRACE(form);
            ASSERT_EQ(parse_start_file(form, "start.txt"), arena.text());
            const std::vector<std::string> saved = as_people_save(form);
            ASSERT_EQ(parse_start_file(decode_text(saved[random() % saved.size()]), "start.txt"), arena.text());
            const Settings config = parse_config("layout = '''\n" + form + "'''", "c.toml");
            ASSERT_EQ(read_points(config).at(0).start, Start{Layout{arena.text()}});
        }
    }
}

TEST(StartFiles, ReadWhatSpreadsheetsAndPandasAdd) {
    for (const char* text :
         {">,,<\n,,\n,>,", ">\t\t<\n\t\t\n\t>\t", "sep=;\n1;0;-1;;\n0;0;0;;\n0;1;0;;\n;;;;",
          ",,,\n,>,.,<\n,.,.,.\n,.,>,.", "0,1,2\n1,0,-1\n0,0,0\n0,1,0", ",0,1,2\n0,1,0,-1\n1,0,0,0\n2,0,1,0",
          "\">.<\",\n...,\n.>.,", "1,0\t0,0\t-1,0\n0,0\t0,0\t0,0\n0,0\t1,0\t0,0", "\t>.<\t\n...\t# empty\n.>.",
          "[1 0 -1\n 0 0 0\n 0 1 0]"}) {
        EXPECT_EQ(parse_start_file(text, "start.txt"), ">.</.../.>.") << text;
    }
}

TEST(StartFiles, RefuseWhatCouldMeanTwoThings) {
    const std::vector<std::pair<std::string, std::string>> cases{{">,<,\n<,<,", "empty cells or padding"},
                                                                 {"1,,0\n1,1,0", "start.txt:1"},
                                                                 {",1,0\n1,0,", "start.txt:2"},
                                                                 {">.< ..>", "every cell or none"},
                                                                 {"1001", "cell 1 is '1001'"},
                                                                 {"1 0\n2 1", "start.txt:2: 2 1: cell 1 is '2'"},
                                                                 {"1 0.5", "cell 2"},
                                                                 {"1,0\n#N/A,1", "start.txt:2: #N/A,1: a cell holds"},
                                                                 {"1 0\n#NV\n0 1", "a cell holds"},
                                                                 {"1 0\n\u22121 0", "start.txt:2"},
                                                                 {"[1 0]\n0 1", "outside the brackets"},
                                                                 {"V1,V2\n1,0", "after #"},
                                                                 {"[[1 0 ... 0 1]]", "every cell or none"},
                                                                 {"[[[1 0]] [[0 1]]]", "several arenas"},
                                                                 {"[1 0]\n[0 1", "brackets"},
                                                                 {">./<.\n../><", "For one arena"},
                                                                 {">.//<.", "no cells"},
                                                                 {",0,1\n1,1,0", "its own number"}};
    for (const auto& one : cases)
        EXPECT_THAT([&] { parse_start_file(one.first, "start.txt"); }, refuses_with(one.second)) << one.first;
}

}  // namespace
}  // namespace ringmarch::detail
