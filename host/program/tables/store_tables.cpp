#include "tables/tables.hpp"

namespace ringmarch::detail {
namespace {

/// With the decimals that this half-width supports.
std::string to_digits_of(double value, double half_width) {
    constexpr double largest_in_full = 1e15;
    if (std::max(std::abs(value), half_width) >= largest_in_full) return fmt::format("{:.3g}", value);
    return fmt::format("{:.{}f}", value, std::min(decimals_for(half_width), 15));
}

std::string span_text(double low, double high, double half_width) {
    return to_digits_of(low, half_width) + " to " + to_digits_of(high, half_width);
}

class FitTable {
  public:
    FitTable(const Fit& fitted, const Sink& write)
        : fitted_(fitted),
          write_(write),
          x_(parameter_named(fitted.x).symbol()),
          level_(level_in_words(fitted.confidence)) {}

    void add_curve(const FittedCurve& curve) const {
        Rows facts{{"curve", joined(joined(curve.name, fitted_.title),
                                    curve.name.ends_with(name_of(curve.fixed.until))
                                        ? ""
                                        : fmt::format("until {}", name_of(curve.fixed.until)))},
                   {"points", fmt::format("{} from {} = {} to {}, and {} left out", with_commas(curve.points.size()),
                                          x_, value_in_words(curve.x_low), value_in_words(curve.x_high),
                                          with_commas(curve.left_out.size()))},
                   {"fit", fmt::format("degree {} in {}; chi-square {:.1f} for {} degrees of freedom: {}", curve.degree,
                                       curve.coordinate, curve.chi_square, with_commas(curve.dof),
                                       curve.smooth ? "smooth" : "NOT SMOOTH, so it has no values")}};
        for (const Turn& turn : curve.turns) {
            facts.push_back({std::string(name_of(turn.kind)),
                             fmt::format("{}; mean T {}, se {}", place_text(turn.x, turn.x_low, turn.x_high),
                                         to_digits_of(turn.mean, turn.se), to_digits_of(turn.se, turn.se))});
        }
        if (curve.smooth && curve.turns.empty()) facts.push_back({"turns", "none that the band shows"});
        Rows rows{{x_, "mean T", level_ + " interval", level_ + " band", "slope", "se", "exponent", "se"}};
        const bool is_denser = !true_density_text(curve.fixed).empty() && x_ == density_parameter.symbol();
        if (is_denser) rows.back().insert(rows.back().begin() + 1, "true density");
        for (const FitValue& value : curve.values) {
            const double half_width = value.ci_high - value.mean;
            rows.push_back({value_in_words(value.x), to_digits_of(value.mean, half_width),
                            span_text(value.ci_low, value.ci_high, half_width),
                            span_text(value.band_low, value.band_high, half_width),
                            to_digits_of(value.slope, value.slope_se), to_digits_of(value.slope_se, value.slope_se),
                            to_digits_of(value.exponent, value.exponent_se),
                            to_digits_of(value.exponent_se, value.exponent_se)});
            if (!is_denser) continue;
            const double filled = true_density(with_value(density_parameter, curve.fixed, value.x));
            rows.back().insert(rows.back().begin() + 1, fmt::format("{:.3g}", filled));
        }
        add_section(facts, rows);
    }

    /// With the crossings from `next` on that are of its curves. Returns the first that is not.
    std::size_t add_ratio(const CurveRatio& ratio, std::size_t next) const {
        const auto& [first, second] = ratio.curves;
        Rows facts{{"ratio", fmt::format("{} over {}", fitted_.curves[first].name, fitted_.curves[second].name)}};
        for (; next < fitted_.crossings.size() && fitted_.crossings[next].curves == ratio.curves; ++next) {
            const Crossing& crossing = fitted_.crossings[next];
            facts.push_back({"crossing", place_text(crossing.x, crossing.x_low, crossing.x_high)});
        }
        if (facts.size() == 1) facts.push_back({"crossings", "none that the band shows"});
        Rows rows{{x_, "ratio", level_ + " interval", level_ + " band"}};
        for (const RatioValue& value : ratio.values) {
            const double half_width = value.ci_high - value.ratio;
            rows.push_back({value_in_words(value.x), to_digits_of(value.ratio, half_width),
                            span_text(value.ci_low, value.ci_high, half_width),
                            span_text(value.band_low, value.band_high, half_width)});
        }
        add_section(facts, rows);
        return next;
    }

  private:
    [[nodiscard]] std::string place_text(double x, double low, double high) const {
        const double half_width = std::min(x - low, high - x);
        return fmt::format("{} = {}, {} interval {}", x_, to_digits_of(x, half_width), level_,
                           span_text(low, high, half_width));
    }

    void add_section(const Rows& facts, const Rows& rows) const {
        write_("\n");
        write_columns(facts, write_, 2);
        if (rows.size() == 1) return;
        write_("\n");
        write_columns(rows, write_);
    }

    const Fit& fitted_;
    const Sink& write_;
    std::string x_;
    std::string level_;
};

}  // namespace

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

void write_fit_table(const Fit& fitted, const Sink& write) {
    write(fmt::format("ringmarch {}. An interval holds at its own place, and a band for the whole curve at once.\n",
                      version()));
    const FitTable table(fitted, write);
    for (const FittedCurve& curve : fitted.curves) table.add_curve(curve);
    std::size_t crossing = 0;
    for (const CurveRatio& ratio : fitted.ratios) crossing = table.add_ratio(ratio, crossing);
}

}  // namespace ringmarch::detail
