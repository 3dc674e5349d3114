// Random tables in every form that is read, and the same with one fault.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <boost/algorithm/string.hpp>
#include <random>

#include "config/reading.hpp"
#include "support/saving.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

class RandomTable {
  public:
    struct Meaning {
        Point point;
        std::uint64_t trials = default_trials;
        RowLabels labels{};

        bool operator==(const Meaning&) const = default;
    };

    explicit RandomTable(unsigned seed) : random_(seed) {
        for (const char* name : {"n", "density", "p", "trials", "name", "mean speed of locusts", "id"}) {
            if (one_in(2) || name == std::string_view("p")) names_.emplace_back(name);
        }
        std::ranges::shuffle(names_, random_);
        for (std::size_t rows = 1 + random_() % 5; rows > 0; --rows) add_row();
    }

    [[nodiscard]] const std::vector<Meaning>& meanings() const { return meanings_; }

    /// One slip that real files have. It leaves some row without its meaning, so the table must be refused.
    void spoil() {
        std::vector<std::string>& row = rows_[random_() % rows_.size()];
        row[std::ranges::find(names_, "p") - names_.begin()] =
            pick({"#DIV/0!", "#N/A", "#WERT!", "####", "Err:502", "0.1:0.2", "2e\u22122", "1.5", "dense", "O.1"});
    }

    std::string bytes() {
        separator_ = pick({",", ";", "\t", " "});
        quotes_all_ = one_in(4);
        const std::string index = pick({"", "", "", "pandas", "R"});
        const bool has_decimal_commas = one_in(2) && (separator_ != "," || quotes_all_);
        std::vector<std::string> header = names_;
        for (std::string& name : header) {
            if (name == "n") name = pick({"n", "N", "length", "Length"});
            if (name == "p") name = pick({"p", "P", "erratic", "ERRATIC"});
        }
        if (index == "pandas" && separator_ != " ") header.insert(header.begin(), "");
        quotes_all_ = quotes_all_ || index == "R";
        const bool is_printed = index == "pandas" && separator_ == " ";
        std::string text =
            pick({"", "", "Runs for May\n\n", "# made by hand\n", "Sweep of p\n2027-01-02\n", "\"Density, k = 5\"\n"});
        text += (is_printed ? "   " : "") + line_of(header);
        for (std::size_t at = 0; at < rows_.size(); ++at) {
            std::vector<std::string> cells = as_saved(rows_[at], has_decimal_commas);
            if (!index.empty()) cells.insert(cells.begin(), std::to_string(at + 1));
            text += line_of(cells) + pick({"", "", "", "\n", "# a remark\n", separator_ + separator_ + "\n"});
        }
        const std::vector<std::string> saved = as_people_save(text);
        // The fourth ends each line in a tab, which would be one more cell.
        const std::size_t way = random_() % (saved.size() + 3);
        return way < saved.size() && (separator_ != "\t" || way != 3) ? saved[way] : text;
    }

  private:
    static bool is_label(const std::string& name) { return name == "name" || name == "id" || name.starts_with("mean"); }
    bool one_in(unsigned count) { return random_() % count == 0; }
    std::string pick(const std::vector<std::string>& texts) { return texts[random_() % texts.size()]; }

    void add_row() {
        Sweep sweep{.until = Goal::global};
        Meaning meaning;
        std::vector<std::string>& cells = rows_.emplace_back();
        // The point decides the trials, since a repeated row must agree.
        const auto thousandths = static_cast<int>(1 + random_() % (one_in(2) ? 3 : 999));
        for (const std::string& name : names_) {
            std::string& cell = cells.emplace_back();
            if (is_label(name)) {
                cell = pick({"a", "NA", "7", "-0.5", "#1", "p", "high density", "a, \"b\"; c", "=x", "\u00E9t\u00E9",
                             "two\tparts"});
                meaning.labels.emplace_back(name, cell);
            } else if (name == "p") {
                sweep.p = {thousandths / 1000.0};
                cell = pick({fmt::to_string(sweep.p[0]), fmt::format("{}e-3", thousandths),
                             fmt::format("{}%", thousandths / 10.0)});
            } else if (name == "trials") {
                cell = fmt::to_string(meaning.trials = 10 * static_cast<std::uint64_t>(thousandths));
            } else if (name == "n" && !one_in(4)) {
                sweep.n = {static_cast<int>(20 + random_() % 2000)};
                cell = fmt::format("{}{}", sweep.n[0], pick({"", ".0"}));
            } else if (name == "density" && !one_in(4)) {
                sweep.start = {Density{static_cast<double>(1 + random_() % 9) / 10}};
                cell = fmt::to_string(std::get<Density>(sweep.start[0]).chance);
            }
        }
        meaning.point = points_of(sweep).front();
        meanings_.push_back(meaning);
    }

    std::vector<std::string> as_saved(std::vector<std::string> cells, bool has_decimal_commas) {
        for (std::size_t column = 0; column < cells.size(); ++column) {
            if (is_label(names_[column])) continue;
            if (has_decimal_commas) boost::replace_all(cells[column], ".", ",");
            if (cells[column].empty()) cells[column] = pick({"NA", "NaN", "null", "-", separator_ == " " ? "N/A" : ""});
        }
        return cells;
    }

    std::string line_of(std::vector<std::string> cells) {
        for (std::string& cell : cells) {
            if (quotes_all_ || cell.find_first_of(separator_ + "\"\t") != std::string::npos)
                cell = fmt::format("\"{}\"", boost::replace_all_copy(cell, "\"", "\"\""));
        }
        return fmt::format("{}\n", fmt::join(cells, separator_ + (separator_ != "\t" && one_in(4) ? "  " : "")));
    }

    std::mt19937 random_;
    std::vector<std::string> names_;
    std::vector<std::vector<std::string>> rows_;
    std::vector<Meaning> meanings_;
    std::string separator_;
    bool quotes_all_ = false;
};

/// Nothing if it is refused.
std::optional<std::vector<RandomTable::Meaning>> meanings_of(const std::string& bytes) try {
    Settings options;
    const Experiment read =
        read_point_table(parse_table_cells(decode_text(bytes), "t.csv"), options, ExperimentKind::times);
    std::vector<RandomTable::Meaning> meanings;
    meanings.reserve(read.rows.points.size());
    for (const std::size_t point : read.rows.points)
        meanings.push_back({read.points[point], read.demands[point].trials.value(), read.rows.labels[meanings.size()]});
    return meanings;
} catch (const InputError&) {
    return std::nullopt;
}

constexpr unsigned random_tables = 5000;

TEST(RandomTables, AreReadBackEqualOrRefused) {
    unsigned refused = 0;
    for (unsigned seed = 0; seed < random_tables; ++seed) {
        RandomTable table(seed);
        const std::string bytes = table.bytes();
        const auto read = meanings_of(bytes);
        ASSERT_TRUE(!read || read == table.meanings()) << "seed " << seed << "\n" << bytes;
        refused += read ? 0 : 1;
    }
    EXPECT_LT(refused, random_tables / 100);
}

TEST(RandomTables, WithABadCellAreRefused) {
    for (unsigned seed = 0; seed < random_tables; ++seed) {
        RandomTable table(seed);
        table.spoil();
        const std::string bytes = table.bytes();
        ASSERT_FALSE(meanings_of(bytes)) << "seed " << seed << "\n" << bytes;
    }
}

}  // namespace
}  // namespace ringmarch::detail
