#include "support/data.hpp"

#include <sstream>

#include "schema/kinds.hpp"
#include "schema/parameters.hpp"
#include "support/engines.hpp"
#include "system/files.hpp"
#include "system/processor.hpp"

namespace ringmarch {
namespace {

std::vector<std::string> cells_of(const std::string& line) {
    std::vector<std::string> cells;
    std::istringstream stream(line + ",");
    for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
    return cells;
}

}  // namespace

std::filesystem::path data_path(const std::string& name) {
    // The GPU kit runs its tests away from the checkout.
    const std::string_view moved = detail::environment_text("RINGMARCH_TEST_DATA");
    return std::filesystem::path(moved.empty() ? RINGMARCH_TEST_DATA : moved) / name;
}

std::string read_file(const std::filesystem::path& path) {
    std::error_code missing;
    return detail::read_bytes(path, missing);
}

std::vector<Row> parse_csv(const std::string& text) {
    std::istringstream stream(text);
    std::string line;
    std::getline(stream, line);
    const std::vector<std::string> names = cells_of(line);
    std::vector<Row> rows;
    while (std::getline(stream, line)) {
        const std::vector<std::string> cells = cells_of(line);
        EXPECT_EQ(cells.size(), names.size()) << line;
        Row& row = rows.emplace_back();
        for (std::size_t column = 0; column < names.size(); ++column) row[names[column]] = cells.at(column);
    }
    return rows;
}

Point point_of(const Row& row) {
    const auto has = [&](const char* name) { return row.contains(name) && !row.at(name).empty(); };
    Point point =
        has("start") ? point_from_layout(row.at("start")) : Point{std::stoi(row.at("n")), std::stoi(row.at("k"))};
    if (has("density")) point.start = Density{std::stod(row.at("density"))};
    if (has("locusts")) point.start = Locusts{std::stoi(row.at("locusts"))};
    if (has("two_segments")) point.start = TwoSegments{std::stoi(row.at("two_segments"))};
    point.q = std::stod(row.at("q"));
    point.p = std::stod(row.at("p"));
    point.r = std::stod(row.at("r"));
    point.until =
        static_cast<Goal>(std::ranges::find(detail::goal_names, row.at("until")) - detail::goal_names.begin());
    for (const detail::Parameter& added : detail::added_parameters) {
        if (const std::string name(added.field); has(name.c_str())) point.*added.in_point = std::stod(row.at(name));
    }
    return point;
}

void expect_known_trials(Engine& engine, double most_cell_steps) {
    int checked = 0;
    std::vector<Row> rows = parse_csv(read_file(data_path("known_trials.csv")));
    std::ranges::move(parse_csv(read_file(data_path("known_varied_trials.csv"))), std::back_inserter(rows));
    for (const Row& row : rows) {
        const Point point = point_of(row);
        if (std::stod(row.at("steps")) * point.n * point.k > most_cell_steps) continue;
        const std::uint64_t trial = std::stoull(row.at("trial"));
        const TrialResult result = results_of(engine, point, std::stoull(row.at("seed")), {trial, trial + 1}).at(0);
        EXPECT_EQ(name_of(result.outcome), row.at("outcome")) << engine.name() << ": " << testing::PrintToString(row);
        EXPECT_EQ(std::to_string(result.steps), row.at("steps"))
            << engine.name() << ": " << testing::PrintToString(row);
        ++checked;
    }
    EXPECT_GE(checked, 20);
}

}  // namespace ringmarch
