#include <boost/algorithm/string.hpp>

#include "config/reading.hpp"

namespace ringmarch::detail {
namespace {

constexpr const char* past_the_limit = "the arena is past the limit of 2^24 cells";

/// First as it was written, and then as its cells, with a space for a blank one.
struct Track {
    std::string_view file;
    std::size_t line = 0;
    std::string text{};

    [[nodiscard]] bool has(std::string_view part) const { return trim(text).find(part) != std::string_view::npos; }
    [[nodiscard]] bool is_blank() const { return trim(text).empty(); }
    [[noreturn]] void refuse(std::string_view reason) const {
        const std::string place = file.empty() ? "" : fmt::format("{}:{}: ", file, line);
        throw bad_input("{}{}: {}", place, excerpt(trim(text)), reason);
    }
};
using Tracks = std::vector<Track>;

/// Those that hold more than a comment, or Excel's hint at the separator.
Tracks lines_in(std::string_view text, std::string_view file) {
    Tracks lines;
    for (std::size_t number = 1; !text.empty(); ++number) {
        Track line{file, number, std::string(text.substr(0, text.find('\n')))};
        text.remove_prefix(std::min(line.text.size() + 1, text.size()));
        const std::size_t hash = std::min(line.text.find('#'), line.text.size());
        const std::string remark = line.text.substr(hash, line.text.find_first_of(",;\t", hash) - hash);
        if (remark.size() > 1 && remark[1] >= 'A' && remark[1] <= 'Z' &&
            std::ranges::none_of(remark, boost::is_from_range('a', 'z')))
            line.refuse("a cell holds a spreadsheet's error; if it is a remark, put a space after the #");
        line.text.resize(hash);
        for (const auto& [from, to] :
             {std::pair{"→", ">"}, {"->", ">"}, {"←", "<"}, {"<-", "<"}, {"·", "."}, {"'", ""}})
            boost::replace_all(line.text, from, to);
        // No spreadsheet ends a row with a space, so a tab after one is no cell.
        const std::size_t end = line.text.find_last_not_of(" \t") + 1;
        if (line.text[end] == ' ') line.text.resize(end);
        if (!line.text.empty() && !line.has("sep=")) lines.push_back(std::move(line));
        if (lines.size() > max_cells) lines.back().refuse(past_the_limit);
    }
    return lines;
}

/// As Python and NumPy print arrays, wrapped or not, and as MATLAB writes them.
Tracks tracks_in_brackets(const Tracks& lines) {
    Tracks tracks(1);
    int depth = 0;
    for (const Track& line : lines) {
        for (const char symbol : line.text + '\n') {
            // Only an inner list can be wrapped; directly inside the outer one, a new line is MATLAB's new row.
            if (symbol == '[' || symbol == ']' || symbol == ';' || (symbol == '\n' && depth < 2)) {
                tracks.push_back({line.file, line.line});
            } else if (depth > 0) {
                tracks.back().text += symbol == '\n' ? ' ' : symbol;
            }
            depth += (symbol == '[' ? 1 : 0) - (symbol == ']' ? 1 : 0);
            if (depth > 2) line.refuse(fmt::format("holds several arenas. {}", several_arenas_advice));
        }
        if (!line.has("[") && !line.has("]") && depth == 0 && !line.has("="))
            line.refuse("stands outside the brackets");
    }
    if (depth != 0) lines.back().refuse("the brackets do not match");
    std::erase_if(tracks, [](const Track& track) { return boost::all(track.text, boost::is_any_of(" \t,")); });
    return tracks;
}

Tracks tracks_in(Tracks lines) {
    if (std::ranges::any_of(lines, [](const Track& line) { return line.has("["); })) return tracks_in_brackets(lines);
    const auto whole = std::ranges::find_if(lines, [](const Track& line) { return line.has("/"); });
    if (whole == lines.end()) return lines;
    if (std::ranges::count(lines, false, &Track::is_blank) > 1)
        whole->refuse(fmt::format("is an arena among other lines. {}", several_arenas_advice));
    boost::erase_all(whole->text, "\"");
    Tracks tracks;
    for (const std::string_view part : split(whole->text, '/')) {
        if (trim(part).empty()) whole->refuse("a track has no cells");
        tracks.push_back({whole->file, whole->line, std::string(part)});
    }
    return tracks;
}

char separator_of(const Tracks& tracks) {
    const auto has = [&](std::string_view part) {
        return std::ranges::any_of(tracks, [&](const Track& track) { return track.has(part); });
    };
    if (has(";")) return ';';
    // Where a locale has a decimal comma, spreadsheets set cells apart with tabs; and nobody writes a cell as `00`.
    if (has(",") && !has(",00") && !(has("\t") && has(",0"))) return ',';
    return has("\t") && !has(" ") ? '\t' : ' ';
}

/// A number is one cell, and symbols may be a run of them.
std::string cells_in(const std::string& field, std::size_t index, const Track& track) {
    const std::size_t other = field.find_first_not_of("<.>");
    if (other == std::string::npos) return field.empty() ? " " : field;
    std::string number = boost::replace_first_copy(field.substr(field.starts_with('+') ? 1 : 0), ",", ".");
    double value = 0;
    const auto [stop, error] = std::from_chars(number.data(), number.data() + number.size(), value);
    if (error == std::errc{} && *stop == '\0' && (value == 0 || std::abs(value) == 1))
        return {"<.>"[static_cast<int>(value) + 1]};
    const std::size_t good = std::ranges::any_of(field, is_digit) ? 0 : other;
    track.refuse(
        fmt::format("cell {} is '{}'; a cell is '>', '<' or '.', or 1, -1 or 0 set apart. A remark goes after #",
                    index + good + 1, excerpt(field.substr(good, field.find_last_not_of("<.>") + 1 - good))));
}

/// pandas numbers the columns from 0, after an empty corner if it numbers the rows too. Without that corner,
/// `0` and `0,1` are tracks.
bool is_numbered_header(std::span<const std::string_view> fields) {
    const std::size_t first = fields.front().empty() ? 1 : 0;
    std::size_t number = 0;
    return fields.size() + first > 2 && std::ranges::all_of(fields.subspan(first), [&](std::string_view field) {
               return field == std::to_string(number++);
           });
}

Tracks as_cells(const Tracks& written) {
    const char separator = separator_of(written);
    Tracks tracks;
    bool has_index = false;
    std::size_t size = 0;
    for (const Track& track : written) {
        DelimitedRows row(track.text, separator);
        row.next();
        std::span fields(row.cells());
        const auto filled = std::ssize(fields) - std::ranges::count(fields, std::string_view());
        if (size == 0 && filled > 0 && is_numbered_header(fields)) {
            has_index = fields.front().empty();
            continue;
        }
        if (filled == 0 && (has_index || fields.size() == 1)) continue;
        if (has_index && fields.front() != std::to_string(tracks.size()))
            track.refuse("under a header of numbered columns, each row starts with its own number, from 0");
        fields = fields.subspan(has_index ? 1 : 0);
        std::string& cells = tracks.emplace_back(Track{track.file, track.line}).text;
        for (const std::string_view field : fields) cells += cells_in(std::string(field), cells.size(), track);
        if (cells.size() > fields.size()) {
            if (filled > 1) track.refuse("set apart every cell or none, and give each track a line or end it with /");
            boost::trim(cells);
        }
        // Even the padding of the largest arena is smaller than this.
        size += cells.size();
        if (size > 2 * max_cells) track.refuse(past_the_limit);
    }
    return tracks;
}

/// A spreadsheet's blank cells are padding where other empty cells are marked, and otherwise empty cells.
void settle_blanks(Tracks& tracks) {
    const auto edges = [](const Track& track) {
        return std::pair(track.text.find_first_not_of(' '), track.text.find_last_not_of(' '));
    };
    const auto outline = edges(*std::ranges::find(tracks, false, &Track::is_blank));
    const auto gap = std::ranges::find_if(tracks, [&](const Track& track) {
        return !track.is_blank() && (track.has(" ") || edges(track).first != outline.first);
    });
    if (std::ranges::any_of(tracks, [](const Track& track) { return track.has("."); })) {
        if (gap != tracks.end())
            gap->refuse("has a blank cell, while other empty cells are marked; write . or 0 in it");
        std::erase_if(tracks, std::mem_fn(&Track::is_blank));
        for (Track& track : tracks) boost::trim(track.text);
    }
    const bool is_block = gap == tracks.end() && std::ranges::all_of(tracks, [&](const Track& track) {
                              return track.is_blank() || edges(track) == outline;
                          });
    for (Track& track : tracks) {
        if (is_block && track.text.find(' ') != std::string::npos)
            track.refuse("its blank cells may be empty cells or padding; write . or 0 in them, or delete them");
        std::ranges::replace(track.text, ' ', '.');
    }
}

}  // namespace

std::string parse_start_file(std::string_view text, std::string_view name) {
    Tracks tracks = as_cells(tracks_in(lines_in(text, name)));
    if (std::ranges::all_of(tracks, &Track::is_blank))
        throw InputError(name.empty() ? "holds no track" : fmt::format("{}: holds no track", name));
    settle_blanks(tracks);
    std::string layout;
    for (const Track& track : tracks) {
        if (const std::size_t length = tracks.front().text.size(); track.text.size() != length) {
            track.refuse(fmt::format("has {} cells, but the first track has {}; all tracks must be equally long",
                                     track.text.size(), length));
        }
        layout.append(layout.empty() ? "" : "/").append(track.text);
    }
    return layout;
}

std::string read_start_file(const fs::path& path) {
    constexpr std::size_t most_mebibytes = 512;  // The largest arena at the 26 bytes a cell of NumPy's savetxt.
    return parse_start_file(read_text_file(path, most_mebibytes), path.string());
}

}  // namespace ringmarch::detail
