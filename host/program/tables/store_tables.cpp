#include "tables/tables.hpp"

namespace ringmarch::detail {

void write_history(const std::vector<HistoryEntry>& history, const Sink& write) {
    Rows rows;
    const auto add = [&](const char* label, const std::string& text) {
        rows.push_back({label, text.empty() ? "not recorded" : without_controls(text)});
    };
    for (const HistoryEntry& entry : history) {
        if (!rows.empty()) rows.emplace_back();
        add("date", entry.date);
        add("command", entry.command);
        const auto options = mapped(entry.options, [](const auto& one) { return one.first + " = " + one.second; });
        if (!options.empty()) add("options", fmt::format("{}", fmt::join(options, "; ")));
        add("release", entry.version);
        add("commit", entry.commit);
        add("hardware", entry.hardware);
    }
    write_columns(rows, write, 2);
}

void write_verification(const Verification& verification, const Sink& write) {
    std::uint64_t stored = 0;
    std::uint64_t rerun = 0;
    std::size_t whole = 0;
    std::size_t differing = 0;
    for (const VerifiedPoint& one : verification.points) {
        stored += one.trials;
        rerun += one.rerun;
        whole += one.rerun == one.trials ? 1 : 0;
        if (!one.difference) continue;
        ++differing;
        write(fmt::format("point {} ({}), seed {}: {}\n", one.number, describe(one.point), one.seed, *one.difference));
    }
    const std::size_t points = verification.points.size();
    write(fmt::format("{}: {} of {} trials were run again, and {} of {} points differ\n",
                      differing > 0 ? "FAILED" : "passed", with_commas(rerun), with_commas(stored),
                      with_commas(differing), with_commas(points)));
    if (differing > 0) return;
    if (whole == points) {
        write("Every count is proved.\n");
    } else {
        write(
            fmt::format("Every count is proved at {} of {} points. A sample of the others fits their counts, but only "
                        "--all proves them.\n",
                        with_commas(whole), with_commas(points)));
    }
}

}  // namespace ringmarch::detail
