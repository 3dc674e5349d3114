#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "ringmarch/engine.hpp"

namespace ringmarch {

using Row = std::map<std::string, std::string>;

std::filesystem::path data_path(const std::string& name);
std::string read_file(const std::filesystem::path& path);

/// Fails the test on a ragged row.
std::vector<Row> parse_csv(const std::string& text);

/// Of the readings of `observe`, those that the sample of format 3 has.
inline std::vector<Row> without_lead(std::vector<Row> rows) {
    std::erase_if(rows, [](const Row& row) { return row.at("observable") == "lead"; });
    return rows;
}

/// From the columns that a row has of n, k, density, locusts, two_segments, start, q, p, r, until and the variants.
Point point_of(const Row& row);

/// Checks an engine against the tables that pin the stream, leaving out trials longer than `most_cell_steps`.
void expect_known_trials(Engine& engine, double most_cell_steps);

}  // namespace ringmarch
