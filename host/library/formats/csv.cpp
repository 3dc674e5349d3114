#include "formats/fields.hpp"
#include "store/store.hpp"
#include "text/text_file.hpp"

namespace ringmarch {
namespace {

using detail::Json;

constexpr std::string_view reference_words = "whole in the JSON and the store: CRC-32 ";

/// No field needs quoting: beside the labels, the only text of a user's is a layout, which is checked to be `>`, `<`,
/// `.` and `/`.
std::string csv_cell(const Json& value, std::size_t longest = detail::longest_cell) {
    if (value.is_null()) return "";
    if (value.is_number_float()) return fmt::format("{}", value.get<double>());
    if (value.is_primitive() && !value.is_string()) return value.dump();
    const std::string cell = value.is_string()
                                 ? value.get<std::string>()
                                 : fmt::to_string(fmt::join(value.get<std::vector<std::uint64_t>>(), " "));
    return cell.size() <= longest ? cell : detail::reference_to(cell);
}

/// Whether a spreadsheet would take it for a formula, or would once its leading apostrophes are gone.
bool needs_guard(std::string_view text) {
    const std::string_view bare = detail::trim(text.substr(std::min(text.find_first_not_of('\''), text.size())));
    if (bare.find_first_of("=+-@") != 0) return false;
    double number = 0;
    const char* end = bare.data() + bare.size();
    if (bare.size() == 1) return false;
    return bare[0] == '=' || bare[0] == '@' || detail::is_letter(bare[1]) ||
           std::from_chars(bare.data() + 1, end, number).ptr != end;
}

/// With a comma before it.
std::string label_cell(std::string_view label) {
    const std::string text = (needs_guard(label) ? "'" : "") + csv_cell(detail::without_controls(label));
    // In some locales, a spreadsheet splits at semicolons.
    const bool is_bare = text.find_first_of(",;\t\n\"") == std::string::npos;
    return is_bare ? "," + text : ",\"" + boost::replace_all_copy(text, "\"", "\"\"") + "\"";
}

std::string label_cells(const RowLabels& labels) {
    std::string cells;
    for (const auto& [name, text] : labels) cells += label_cell(text);
    return cells;
}

std::string label_header(const Results& results) {
    std::string header;
    for (const std::string& name : label_columns(results)) header += label_cell(name);
    return header;
}

std::string header_of(const detail::TableFields& table) {
    std::vector<std::string> names = detail::mapped(table.before, &detail::PointField::name);
    names.insert(names.end(), table.varying.begin(), table.varying.end());
    for (const detail::PointField& field : table.after) names.push_back(field.name);
    return fmt::to_string(fmt::join(names, ","));
}

/// What stands before and after the varying cells in each row of a point.
std::pair<std::string, std::string> ends_of_rows(const detail::TableFields& table, const PointResult& result) {
    return {detail::csv_row(json_of(table.before, result)) + ",",
            detail::csv_row(json_of(table.after, result), detail::longest_repeated_cell)};
}

/// Like `is_plain_table`, but the file that a store holds may end its rows at any column after `oldest_last`.
bool is_own_table(const std::filesystem::path& path, const std::string& figures, const std::string& labels,
                  const std::vector<std::string_view>& words, std::string_view oldest_last) {
    for (std::string header = figures + labels;; header.resize(header.rfind(','))) {
        const std::size_t labels_from = std::min(figures.size(), header.size());
        if (detail::is_plain_table(path, header.substr(0, labels_from), words, header.substr(labels_from))) return true;
        if (labels_from == header.size() && header.ends_with(oldest_last)) return false;
    }
}

void write_readings(const PointResult& result, double confidence, std::string_view start, std::string_view end,
                    const Sink& write) {
    const std::vector<Curve> curves = listed_curves_of(result.point, result.tally, confidence);
    for (std::size_t stop = 0; stop < result.tally.observed.at.size(); ++stop) {
        std::string rows;
        for (const Curve& curve : curves) {
            const Reading& reading = curve.readings[stop];
            rows += fmt::format("{}{},{},{},", start, reading.t, name_of(curve.observable),
                                csv_cell(detail::or_null(curve.track)));
            for (const auto& [name, statistic] : detail::reading_statistics)
                rows += csv_cell(detail::or_null(reading.*statistic)) + ",";
            rows += end;
        }
        write(rows);
    }
}

}  // namespace

std::string detail::csv_header(const Json& fields) {
    return fmt::to_string(
        fmt::join(mapped(fields.get_ref<const Json::object_t&>(), [](const auto& field) { return field.first; }), ","));
}

std::string detail::csv_row(const Json& fields, std::size_t longest) {
    return fmt::to_string(fmt::join(mapped(fields, [&](const Json& value) { return csv_cell(value, longest); }), ","));
}

std::string detail::reference_to(std::string_view cell) {
    return fmt::format("{}{}", reference_words, checksum_of(cell));
}

bool detail::is_reference(std::string_view cell) { return cell.starts_with(reference_words); }

std::string_view detail::unguarded(std::string_view cell) {
    return cell.substr(cell.starts_with('\'') && needs_guard(cell) ? 1 : 0);
}

std::function<bool(std::string_view)> detail::figure_test() {
    const std::string names = fmt::format(",{},{},", header_of(summary_fields({})), header_of(reading_fields({})));
    return [names](std::string_view name) {
        const bool is_quantile = name.size() > 1 && name[0] == 'q' && is_digit(name[1]);
        return is_quantile || names.find(fmt::format(",{},", name)) != std::string::npos;
    };
}

bool detail::is_summary_csv(const std::filesystem::path& path, const Results& results) {
    std::vector<std::string> doubts;
    for (const Doubt::Cause cause : all_doubt_causes) {
        for (const bool may_need_more : {false, true}) {
            const std::string text = describe(Doubt{cause, 0, may_need_more});
            doubts.push_back(text.substr(0, text.rfind('0')));
        }
    }
    std::vector<std::string_view> words{"density", "locusts",    "two-segments", "layout",
                                        "plain",   "controlled", "inf",          reference_words};
    words.insert(words.end(), goal_names.begin(), goal_names.end());
    words.insert(words.end(), doubts.begin(), doubts.end());
    std::ranges::copy(observable_names(), std::back_inserter(words));
    // Longest first, since "local" begins "local_order".
    std::ranges::sort(words, std::greater{}, &std::string_view::size);
    const std::string labels = label_header(results);
    return is_own_table(path, header_of(reading_fields({})), labels, words, ",point") ||
           is_own_table(path, header_of(summary_fields({})), labels, words, ",point");
}

bool detail::is_histograms_csv(const std::filesystem::path& path) {
    return is_own_table(path, header_of(histogram_fields({})), "", {"inf"}, ",count");
}

std::string quantile_name(double share) {
    if (share == 0.5) return "median";
    // The shortest form with its point moved, since 100 * share may round to another number.
    std::string digits = fmt::format("{}", share);
    if (!digits.starts_with("0.")) return fmt::format("q{:.15g}", 100 * share);
    digits = digits.substr(2) + (digits.size() == 3 ? "0" : "");
    if (digits.size() > 2) digits.insert(2, ".");
    return "q" + digits.substr(digits.front() == '0' ? 1 : 0);
}

std::vector<std::string> label_columns(const Results& results) {
    std::vector<std::string> names = detail::label_names(results);
    const auto names_a_figure = detail::figure_test();
    std::set taken(names.begin(), names.end());
    for (std::string& name : names) {
        for (bool is_free = !names_a_figure(name); !is_free;) is_free = taken.insert(name.insert(0, "label_")).second;
    }
    return names;
}

void write_summary_csv(const Results& results, const Sink& write) {
    const bool has_times = detail::kind_of(results) == detail::ExperimentKind::times;
    if (has_times && results.points.empty()) return;
    const detail::TableFields table = has_times ? detail::summary_fields(results) : detail::reading_fields(results);
    const TableRows rows = detail::rows_of(results);
    write(header_of(table) + label_header(results) + "\n");
    for (std::size_t row = 0; row < rows.points.size(); ++row) {
        const PointResult& result = results.points[rows.points[row]];
        const std::string labels = label_cells(rows.labels[row]) + "\n";
        if (has_times) {
            write(detail::csv_row(json_of(table.before, result)) + labels);
        } else {
            const auto [start, end] = ends_of_rows(table, result);
            write_readings(result, results.confidence, start, end + labels, write);
        }
    }
}

void write_histograms_csv(const Results& results, const Sink& write) {
    const detail::TableFields table = detail::histogram_fields(results);
    write(header_of(table) + "\n");
    for (const PointResult& result : results.points) {
        const auto [start, end] = ends_of_rows(table, result);
        std::string rows;
        for (const Bin& bin : result.tally.histogram) {
            rows.append(start).append(fmt::format_int(bin.steps).c_str()).push_back(',');
            rows.append(fmt::format_int(bin.count).c_str()).append(",").append(end).push_back('\n');
        }
        write(rows);
    }
}

}  // namespace ringmarch
