// A record for people.

#include "bench/bench.hpp"
#include "tables/tables.hpp"

namespace ringmarch::detail {
namespace {

using Format = std::function<std::string(const Json&)>;

struct BenchColumn {
    std::string heading;
    const char* field;  ///< As a JSON pointer into a row, so that "" is all of it.
    Format format;
};

std::string as_words(const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); }
std::string as_count(const Json& value) { return with_commas(value); }
std::string as_rate(const Json& value) { return with_prefix(value); }
std::string as_seconds(const Json& value) { return fmt::format("{:.{}f}", value.get<double>(), value < 10 ? 3 : 1); }

Format as_number(const char* pattern, double factor = 1) {
    return [=](const Json& value) { return fmt::format(fmt::runtime(pattern), factor * value.get<double>()); };
}

Format as_percent() { return as_number("{:.0f}%", 100); }

/// A null cell is a dash. Of the `optional` columns, those without any other cell are left out.
void write_rows(const Json& rows, std::vector<BenchColumn> columns, std::size_t left_aligned, const Sink& write,
                const std::vector<BenchColumn>& optional = {}) {
    if (rows.empty()) return;
    const auto cell_of = [](const Json& row, const BenchColumn& column) {
        const Json::json_pointer field(column.field);
        return row.contains(field) && !row.at(field).is_null() ? column.format(row.at(field)) : "-";
    };
    std::ranges::copy_if(optional, std::back_inserter(columns), [&](const BenchColumn& column) {
        return std::any_of(rows.begin(), rows.end(), [&](const Json& row) { return cell_of(row, column) != "-"; });
    });
    Rows table(1 + rows.size());
    for (const BenchColumn& column : columns) {
        table[0].push_back(column.heading);
        for (std::size_t row = 0; row < rows.size(); ++row) table[1 + row].push_back(cell_of(rows[row], column));
    }
    write_columns(table, write, left_aligned);
}

std::vector<BenchColumn> health_columns() {
    const auto core = [](const Json& row) {
        const Json low = row.value("lowest_core_mhz", Json());
        const Json high = row.value("highest_core_mhz", Json());
        return low.is_null() ? "-" : low.dump() + (high != low ? " to " + high.dump() : "");
    };
    const auto causes = [](const Json& list) {
        return list.empty() ? "nothing" : fmt::to_string(fmt::join(list.get<std::vector<std::string>>(), ", "));
    };
    return {{"core MHz", "", core},
            {"memory MHz", "/lowest_memory_mhz", as_words},
            {"up to C", "/highest_celsius", as_words},
            {"up to W", "/highest_milliwatts", as_number("{:.0f}", 1e-3)},
            {"ECC corrected", "/corrected_ecc_errors", as_words},
            {"uncorrected", "/uncorrected_ecc_errors", as_words},
            {"throttled by", "/throttled_by", causes}};
}

void write_cases(const Json& cases, const Sink& write) {
    Json rows;
    Json timed;
    for (const Json& one : cases) {
        for (Json row : one.at("engines")) {
            row["case"] = one.at("name");
            rows.push_back(row);
            if (!row["seconds_to_precision"].is_null()) timed.push_back(row);
        }
    }
    const auto sooner = [](const Json& both) {
        return fmt::format("{:.1f}", both.at("plain").get<double>() / both.at("controlled").get<double>());
    };
    if (!timed.empty())
        write(fmt::format("\nTime to a 95% interval of +-{:g}%, from the measured rates and the spread of T\n",
                          100 * bench_precision));
    write_rows(timed,
               {{"case", "/case", as_words},
                {"engine", "/engine", as_words},
                {"plain s", "/seconds_to_precision/plain", as_seconds},
                {"controlled s", "/seconds_to_precision/controlled", as_seconds},
                {"times sooner", "/seconds_to_precision", sooner}},
               2, write);

    const auto checksum = [](const Json& row) {
        return fmt::format("{}/{}{}", as_words(row.at("checksum")), as_words(row.at("checksum_trials")),
                           row.at("matches_reference") == true ? "" : " DIFFERS FROM THE REFERENCE");
    };
    write(rows.empty() ? "" : "\n");
    write_rows(rows,
               {{"case", "/case", as_words},
                {"engine", "/engine", as_words},
                {"trials/s", "/trials_per_second", as_rate},
                {"steps/s", "/steps_per_second", as_rate},
                {"spread", "/spread", as_number("{:.1f}%", 100)},
                {"x reference", "/times_reference", as_number("{:.0f}")},
                {"ns/step", "/steps_per_second", [](double rate) { return fmt::format("{:.2f}", 1e9 / rate); }},
                {"Philox ns", "/philox_ns_per_step", as_number("{:.2f}")},
                {"checksum/trials", "", checksum}},
               2, write, {{"of fastest", "/share_of_fastest", as_percent()}, {"GPU busy", "/gpu_busy", as_percent()}});
}

void write_sustained(const Json& sustained, const Sink& write) {
    for (const Json& one : sustained.at("engines")) {
        write(fmt::format("\n{}, sustained on {} in ranges of {} trials: {} steps/s, drift {:+.1f}%\n",
                          as_words(one.at("engine")), as_words(sustained.at("case")),
                          as_count(sustained.at("range_trials")), as_rate(one.at("steps_per_second")),
                          100 * one.at("drift").get<double>()));
        Json windows = one.at("windows");
        const double first = windows[0]["steps_per_second"];
        for (Json& window : windows) {
            if (const Json health = window["sensors"]; !health.is_null()) window.update(health);
            if (first > 0) window["of_first"] = window["steps_per_second"].get<double>() / first;
        }
        write_rows(windows,
                   {{"until s", "/end_seconds", as_number("{:g}")},
                    {"steps/s", "/steps_per_second", as_rate},
                    {"of first", "/of_first", as_percent()},
                    {"ranges checked", "/ranges", as_count},
                    {"wrong", "/wrong_ranges", as_count}},
                   0, write, health_columns());
    }
}

}  // namespace

void write_bench_table(const Json& record, const Sink& write) {
    Json facts = record.at("build");
    facts.update(record.at("machine"));
    facts["suite"] = record.at("suite").dump();
    write(facts_text(facts));
    write_cases(record.at("cases"), write);
    for (const BenchSweep& sweep : bench_sweeps()) {
        if (record.at(sweep.json_key).is_null()) continue;
        write(fmt::format("\nA {} of {} points, from start to end\n", sweep.noun, with_commas(sweep.points.size())));
        write_rows(record.at(sweep.json_key).at("engines"),
                   {{"engine", "/engine", as_words},
                    {"trials a point", "/trials", as_count},
                    {"seconds", "/seconds", as_number("{:.3f}")},
                    {"steps/s", "/steps_per_second", as_rate},
                    {"GPU busy", "/gpu_busy", as_percent()},
                    {"checksum", "/checksum", as_words}},
                   1, write);
    }
    if (!record.at("sustained").is_null()) write_sustained(record.at("sustained"), write);
    if (const Json& problem = record.at("no_sensors"); !problem.is_null())
        write(fmt::format("\nno sensors: {}\n", as_words(problem)));
    write(record.at("sensors").empty() ? "" : "\n");
    write_rows(record.at("sensors"), {{"sensors", "/device", as_number("GPU {}")}}, 1, write, health_columns());
    if (const Json& comparison = record.at("comparison"); !comparison.is_null()) {
        const auto worst = [](const Json& row) {
            return as_words(row.at("worst_case")) + " " + as_percent()(row.at("worst_ratio"));
        };
        write("\n");
        write_rows(comparison.at("engines"),
                   {{"engine", "/engine", as_words},
                    {"against, in " + as_words(comparison.at("file")), "/against", as_words},
                    {"cases", "/cases", as_words},
                    {"speed", "/ratio", as_percent()},
                    {"worst case", "", worst}},
                   2, write);
    }
}

}  // namespace ringmarch::detail
