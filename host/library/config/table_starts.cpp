#include "config/table_starts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "config/start_file.hpp"
#include "formats/csv.hpp"
#include "ringmarch/experiment.hpp"
#include "store/store_reader.hpp"
#include "system/paths.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// The key of that kind of start, if the word is one.
std::optional<std::string> kind_named(std::string_view cell) {
    std::string word = as_word(cell);
    std::ranges::replace_if(word, [](char symbol) { return symbol == '-' || symbol == ' '; }, '_');
    const bool is_kind = word == "density" || word == "locusts" || word == "two_segments" || word == "layout";
    return is_kind ? std::optional(word) : std::nullopt;
}

}  // namespace

Start TableStarts::from_column(const RowValues& row, std::string_view key) {
    if (key == "density") return Density{row.real(key).value()};
    if (key == "locusts") return Locusts{row.size(key).value()};
    if (key == "two_segments") return TwoSegments{row.size(key).value()};
    const auto layout_in = [&](std::string_view cell) -> Start {
        if (key == "layout") return Layout{parse_start_file(cell, "")};
        if (const auto known = by_file_.find(cell); known != by_file_.end()) return known->second;
        return by_file_[std::string(cell)] = Layout{read_start_file(file_.parent_path() / meant_path(cell))};
    };
    return row.read(key, layout_in).value();
}

/// A CSV has only a checksum of a long one.
Start TableStarts::layout_of_results(const RowValues& row, const Start& fallback) {
    const auto find_whole = [&](std::string_view cell) -> std::optional<Start> {
        if (!is_reference(cell)) return std::nullopt;
        const auto is_meant = [&](const Start& start) {
            const auto* layout = std::get_if<Layout>(&start);
            return layout != nullptr && reference_to(layout->text) == cell;
        };
        if (is_meant(fallback)) return fallback;
        if (const std::filesystem::path folder = resolved(file_).parent_path(); !stored_) {
            stored_.emplace();
            for (Record& record :
                 !file_.empty() && is_store(folder) ? read_store(folder).records : std::vector<Record>{})
                stored_->emplace(record.number, std::move(record.point.start));
        }
        const auto found = stored_->find(row.count("point", 0, max_trials).value_or(0));
        if (found != stored_->end() && is_meant(found->second)) return found->second;
        throw InputError(
            Message{"this layout is too long for a CSV; use the summary.csv that lies in its store, or give ",
                    Mention{"start"}});
    };
    const std::optional<Start> whole = row.read("layout", find_whole).value();
    return whole ? *whole : from_column(row, "layout");
}

std::optional<Start> TableStarts::of(const RowValues& row, const Start& fallback) {
    const std::optional<std::string> kind = row.read("start", kind_named).value_or(std::optional<std::string>());
    std::vector<std::string_view> given;
    for (const std::string_view key : {"density", "two_segments", "layout", "start", "locusts"}) {
        if (row.has(key) && !(key == "start" && kind)) given.push_back(key);
    }
    // Results count the locusts of these starts too.
    const bool counts_too = given.size() == 2 && given.back() == "locusts" && given.front() != "density";
    if (given.size() > 1 && !counts_too)
        row.refuse(given[1], fmt::format("cannot be combined with the row's {}; give one start", given[0]));
    if (kind == "two_segments" && given == std::vector<std::string_view>{"locusts"})
        return TwoSegments{row.size("locusts").value()};
    if (kind && (given.empty() || given.front() != *kind)) row.refuse("start", "the row has no " + *kind);
    if (given.empty()) return std::nullopt;

    Start start = given.front() == "layout" ? layout_of_results(row, fallback) : from_column(row, given.front());
    if (const std::optional<int> locusts = counts_too ? fixed_locusts({.start = start}) : std::nullopt;
        locusts && locusts != row.size("locusts"))
        row.refuse("locusts", fmt::format("the row's {} has {}; give one start", given.front(), *locusts));
    return start;
}

}  // namespace ringmarch::detail
