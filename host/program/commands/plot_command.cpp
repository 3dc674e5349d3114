#include <boost/locale/encoding_utf.hpp>

#include "commands/commands.hpp"

namespace ringmarch::detail {
namespace {

std::string parse_text(const std::string& text) {
    if (boost::locale::conv::utf_to_utf<char>(text) != text) throw InputError("is not UTF-8");
    return text;
}

std::vector<Observable> parse_observables(std::string_view text) {
    if (as_word(text) == "all") return {all_observables.begin(), all_observables.end()};
    const std::vector<std::string_view> names = observable_names();
    std::vector<Observable> observables;
    for (const std::string_view item : split(text, ',')) {
        std::string name = as_word(item);
        std::ranges::replace(name, '-', '_');
        const auto found = std::ranges::find(names, name);
        if (found == names.end()) throw bad_input("must be all, or some of {}", fmt::join(names, ", "));
        observables.push_back(all_observables.at(found - names.begin()));
    }
    return observables;
}

/// By default the first of them.
std::string_view word_of(const Settings& flags, const char* key, std::initializer_list<std::string_view> choices) {
    return choices.begin()[flags.choice<std::size_t>(key, choices).value_or(0)];
}

/// The kind of plot that suits a sweep.
std::string_view pick_kind(const Selection& points, const std::vector<const Parameter*>& swept) {
    constexpr std::size_t most_lines = 8;
    if (swept.empty()) return "histogram";
    const auto has_mean = [](const PointResult* result) { return result->summary.mean.has_value(); };
    const auto has_mark = [](const PointResult* result) { return result->summary.mean || result->summary.ci_low; };
    if (std::ranges::count_if(points, has_mark) < 2) return "survival";
    if (swept.size() != 2 || std::ranges::none_of(points, has_mean)) return "mean";
    const std::size_t rows = values_of(*swept[1], points).size();
    // Of a table of points, most cells may be empty.
    return rows > most_lines && 2 * points.size() >= rows * values_of(*swept[0], points).size() ? "heatmap" : "mean";
}

/// Turns the flags and the stores into the statements of a script.
class PlotPlan {
  public:
    explicit PlotPlan(const Settings& flags)
        : flags_(flags),
          kind_(word_of(flags, "kind", {"auto", "mean", "histogram", "survival", "heatmap"})),
          // Observations are drawn against t anyway.
          x_(flags.read("x", [](std::string_view name) { return name == "t" ? nullptr : &parameter_named(name); })
                 .value_or(nullptr)),
          observables_(flags.read("observable", parse_observables).value_or(std::vector{Observable::order})) {
        if (const auto steps = flags.read("at", parse_step_sweep))
            at_ = fmt::format(", at=[{}]", fmt::join(*steps, ", "));
        for (const char* key : {"x_scale", "y_scale"}) {
            if (const std::string_view scale = word_of(flags, key, {"auto", "linear", "log"}); scale != "auto")
                settings_ += fmt::format(R"(, {}="{}")", key, scale);
        }
        for (const char* key : {"size", "title"}) {
            if (const auto text = flags.read(key, parse_text))
                settings_ += fmt::format(", {}={}", key, as_literal(*text));
        }
    }

    void add(const Results& results) {
        const Selection points = mapped(results.points, [](const PointResult& result) { return &result; });
        if (points.empty()) throw InputError("nothing to plot: there is no point");
        const std::vector<const Parameter*> swept = swept_parameters(points);
        if (x_ != nullptr && std::ranges::count(swept, x_) == 0)
            throw bad_input("--x {}: the results do not sweep it", x_->symbol());
        if (kind_of(results) == ExperimentKind::curves) return add_curves(results);

        refuse_any({"at", "observable"}, "is for the results of `observe`, and these are stopping times");
        const std::string_view kind = kind_ == "auto" ? pick_kind(points, swept) : kind_;
        if (kind == "mean" && swept.empty())
            throw InputError("--kind mean: needs a swept parameter; try histogram or survival");
        const bool shows_means = kind == "mean" || kind == "heatmap";
        drawing_.data.push_back(shows_means ? means_to_draw(results) : laws_to_draw(results));
        add_panel(kind, shows_means ? x_argument() : "");
    }

    Drawing of_stores() && {
        drawing_.statements.insert(0, fmt::format("figure, panels = drawing.figure({}{})\n", panels_, settings_));
        return std::move(drawing_);
    }

    [[nodiscard]] Drawing of_fit(const Fit& fitted) const {
        return {
            {fit_to_draw(fitted)},
            fmt::format("figure, panels = drawing.fit_figure(data[0]{})\ndrawing.fit(panels, data[0])\n", settings_)};
    }

    void refuse_any(std::initializer_list<const char*> keys, const Message& reason) const {
        for (const char* key : keys) {
            if (const Setting* setting = flags_.find(key)) setting->refuse(reason);
        }
    }

  private:
    void add_curves(const Results& results) {
        if (kind_ != "auto") {
            refuse_any({"kind"}, {"has no meaning for the results of `observe`; pick with ", Mention{"observable"},
                                  " and ", Mention{"x"}});
        }
        const auto is_map = [&](Observable one) { return one == Observable::occupancy && x_ == nullptr; };
        std::vector<Observable> curves = observables_;
        std::erase_if(curves, is_map);
        drawing_.data.push_back(curves_to_draw(results, curves));
        const std::size_t of_curves = drawing_.data.size() - 1;
        for (const Observable observable : observables_) {
            if (is_map(observable)) {
                const std::size_t first = std::exchange(panels_, panels_ + count_occupancy_maps(results));
                if (first == panels_) throw InputError("nothing to plot: no trial is done");
                drawing_.statements += fmt::format("drawing.occupancy(panels[{}:{}], data[{}]{})\n", first, panels_,
                                                   drawing_.data.size(), at_);
                drawing_.data.push_back(occupancies_to_draw(results));
            } else if (observables_.size() < all_observables.size() || has_any_curve(results, observable)) {
                add_panel("curves", fmt::format(R"(, "{}"{}{})", name_of(observable), x_argument(), at_), of_curves);
            }
        }
    }

    void add_panel(std::string_view kind, std::string_view arguments, std::optional<std::size_t> data = {}) {
        drawing_.statements += fmt::format("drawing.{}(panels[{}], data[{}]{})\n", kind, panels_++,
                                           data.value_or(drawing_.data.size() - 1), arguments);
    }

    [[nodiscard]] std::string x_argument() const { return x_ != nullptr ? fmt::format(R"(, x="{}")", x_->field) : ""; }

    const Settings& flags_;
    std::string_view kind_;
    const Parameter* x_;
    std::vector<Observable> observables_;
    std::string at_;  ///< This and the next are Python's arguments, each after a comma.
    std::string settings_;
    Drawing drawing_;
    std::size_t panels_ = 0;
};

}  // namespace

void plot_command(const Arguments& arguments) {
    const Settings& flags = arguments.flags;
    const std::vector<fs::path> folders = arguments.operand_paths();
    PlotPlan plan(flags);
    const fs::path picture = flags.path("out").value_or(folders.front() / "plot.png");
    if (!is_still_picture(lower_case(picture.extension().string())))
        flags.find("out")->refuse("must end in .png, .svg or .pdf");
    Painter painter(picture, {.stores = folders});
    StageReport report(read_progress_style(flags));

    Drawing drawing;
    if (flags.find("fit") != nullptr) {
        plan.refuse_any({"kind", "observable", "at"}, {"cannot go with ", Mention{"fit"}});
        report.begin("reading and fitting");
        const Fit fitted = fit_stores(folders, flags);
        tell_warnings(fitted.warnings);
        drawing = plan.of_fit(fitted);
    } else {
        const Filter where = read_filter(flags);
        for (const fs::path& folder : folders) {
            report.begin("reading " + folder.string());
            const Results results = load_means(folder, {}, where);
            plan.add(results);
            tell_warnings(results.warnings);
        }
        drawing = std::move(plan).of_stores();
    }
    report.begin("drawing");
    print(painter.draw(drawing) + "\n");
}

}  // namespace ringmarch::detail
