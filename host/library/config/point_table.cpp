#include "config/point_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "config/read_points.hpp"
#include "config/table_starts.hpp"
#include "model/point_list.hpp"
#include "ringmarch/config.hpp"
#include "schema/goals.hpp"
#include "schema/options.hpp"
#include "schema/parameters.hpp"
#include "text/numbers.hpp"

namespace ringmarch::detail {
namespace {

/// The options beside a table, each of which must have one value if a row needs it.
class Fallbacks {
  public:
    Fallbacks(const Settings& options, ExperimentKind kind)
        : options_(options), sweep_(read_sweep(options)), demand_(read_demand(options)) {
        const Setting* start = only_start(options);
        start_key_ = start != nullptr ? start->key : "";
        std::map<std::string_view, std::size_t> counts{
            {"length", sweep_.n.size()}, {"tracks", sweep_.k.size()}, {start_key_, sweep_.start.size()}};
        for (const Parameter& rule : rule_parameters) counts[rule.key] = (sweep_.*rule.in_sweep).size();
        for (const Option& option : run_options()) {
            const Setting* setting = options.find(option.key);
            const bool is_of_a_row =
                option.topic == Topic::model || option.key == "trials" || option.key == "precision";
            if (setting == nullptr || !is_of_a_row || option.key == "seed" || option.key == "points") continue;
            if (setting->is_none() || (kind == ExperimentKind::curves && !option.not_observed.empty())) continue;
            unused_[option.key] = counts[option.key] > 1;
            // A config's sweep may be there for a run without the table.
            if (counts[option.key] > 1 && setting->place.empty()) use(option.key);
        }
    }

    [[nodiscard]] const Start& start() const { return sweep_.start.front(); }
    const Start& use_start() { return use(start_key_).start.front(); }

    const Sweep& use(std::string_view key) {
        if (const auto found = unused_.find(key); found != unused_.end()) {
            if (found->second) {
                options_.find(key)->refuse(
                    {"takes one value beside ", Mention{"points"}, "; for several, give each its own rows"});
            }
            unused_.erase(found);
        }
        return sweep_;
    }

    const PointDemand& use_demand(std::string_view key) {
        use(key);
        return demand_;
    }

    void doubt_unused(std::vector<Message>& doubts) const {
        for (const auto& [key, is_swept] : unused_) {
            const Setting& setting = *options_.find(key);
            // A store gives both its last table and the options that it came with.
            if (!setting.place.empty() && setting.place == options_.find("points")->place) continue;
            doubts.push_back({setting.mention(), ": is passed over, since every row of the table has its own"});
        }
    }

  private:
    const Settings& options_;
    Sweep sweep_;
    PointDemand demand_;
    std::string start_key_;
    std::map<std::string_view, bool> unused_;  ///< With whether it has several values.
};

class TableReader {
  public:
    TableReader(const TableCells& cells, const Settings& options, ExperimentKind kind)
        : options_(options), observes_(kind == ExperimentKind::curves), fallbacks_(options, kind), starts_(cells.file) {
        const auto is_global = [&](const TableRow& row) {
            return suggests_global_goal(rule_at({cells, row}, parameter_named("p")),
                                        rule_at({cells, row}, quorum_parameter));
        };
        usual_goal_ = std::ranges::any_of(cells.rows, is_global) ? Goal::global : Goal::local;
    }

    Point point_at(const RowValues& row) {
        Sweep sweep;
        const std::optional<Start> start = starts_.of(row, fallbacks_.start());
        sweep.start = {start ? *start : fallbacks_.use_start()};
        // As among the options, a start replaces the sizes that it sets.
        const bool sets_n = start && std::holds_alternative<Layout>(*start);
        const bool sets_k = sets_n || (start && std::holds_alternative<TwoSegments>(*start));
        for (const auto& [key, sizes, is_set] :
             {std::tuple{"length", &Sweep::n, sets_n}, {"tracks", &Sweep::k, sets_k}}) {
            if (const std::optional<int> size = row.size(key)) {
                sweep.*sizes = {*size};
            } else if (!is_set) {
                sweep.*sizes = fallbacks_.use(key).*sizes;
            }
        }
        for (const Parameter& rule : rule_parameters) sweep.*rule.in_sweep = {rule_at(row, rule)};
        if (!observes_) {
            const std::optional<std::size_t> goal = row.choice("until", goal_names);
            sweep.until = goal ? static_cast<Goal>(*goal) : fallbacks_.use("until").until.value_or(usual_goal_);
            const std::optional<std::uint64_t> limit = row.count("max_steps", 1, max_step_limit);
            sweep.max_steps = limit ? *limit : fallbacks_.use("max_steps").max_steps;
        }
        try {
            return std::move(points_of(sweep).front());
        } catch (const ParameterError& error) {
            const std::string& key = error.subject().parameter;
            if (row.has(key)) row.refuse(key, error.reason());
            throw InputError(row.place() + ": " + options_.locate(error).message());
        }
    }

    PointDemand demand_at(const RowValues& row) {
        PointDemand demand;
        if (!row.has("precision") || is_taken_back("precision")) {
            demand.precision = fallbacks_.use_demand("precision").precision;
        } else if (!row.is_none("precision")) {
            if (observes_) row.refuse("precision", "has no meaning for `observe`; give the trials");
            demand.precision = row.share("precision");
        }
        if (!row.has("trials") || (demand.precision && is_taken_back("trials"))) {
            demand.trials = fallbacks_.use_demand("trials").trials;
            if (!demand.precision && is_taken_back("trials"))
                throw InputError(row.place() + ": has neither trials nor a precision, and would never end");
        } else if (!row.is_none("trials")) {
            demand.trials = row.count("trials", 1, max_trials);
        } else if (!demand.precision) {
            row.refuse("trials", "would never end without a precision");
        }
        if (!demand.precision && !demand.trials) demand.trials = default_trials;
        // Results without a trial had no estimator to repeat.
        const bool was_run = row.read("trials", [](std::string_view cell) { return cell != "0"; }).value_or(true);
        const bool is_recorded = !observes_ && options_.find("estimator") == nullptr && row.has("estimator") && was_run;
        demand.estimator = is_recorded ? static_cast<Estimator>(row.choice("estimator", estimators_).value())
                                       : fallbacks_.use_demand("estimator").estimator;
        return demand;
    }

    [[nodiscard]] const Fallbacks& fallbacks() const { return fallbacks_; }

  private:
    double rule_at(const RowValues& row, const Parameter& rule) {
        if (observes_ && &rule == &quorum_parameter) return Point{}.quorum;
        if (rule.can_be_unlimited() && row.read(rule.key, is_infinity) == true) return INFINITY;
        const std::optional<double> value = row.real(rule.key);
        return value ? *value : (fallbacks_.use(rule.key).*rule.in_sweep).front();
    }

    [[nodiscard]] bool is_taken_back(std::string_view key) const { return is_none(options_, key); }

    const Settings& options_;
    bool observes_;
    Fallbacks fallbacks_;
    TableStarts starts_;
    Goal usual_goal_ = Goal::local;
    std::vector<std::string_view> estimators_ = option_of("estimator").choices;
};

/// The one value that the rows have for an option of the whole run.
template <class Read>
void record(Settings& recorded, const TableCells& cells, const char* key, const Read& read) {
    for (const TableRow& row : cells.rows) {
        const auto value = read(RowValues(cells, row));
        if (!value) continue;
        const std::string text = fmt::to_string(*value);
        if (const Setting* first = recorded.find(key); first == nullptr) {
            recorded.set(key, text, cells.place_of(row));
        } else if (first->text != text) {
            throw InputError(Message{fmt::format("{}: has the {} {}, and {} has {}; a run has one, so give ",
                                                 cells.place_of(row), key, text, first->place, first->text),
                                     Mention{key}, ", or make a run for each"});
        }
    }
}

Settings recorded_in(const TableCells& cells, const Settings& options, ExperimentKind kind) {
    Settings recorded;
    const auto is_open = [&](const char* key) { return options.find(key) == nullptr; };
    if (is_open("seed")) record(recorded, cells, "seed", [](const RowValues& row) { return row.seed(); });
    for (const char* key : by_kind(kind, std::vector{"confidence", "resolution"}, std::vector{"confidence"})) {
        if (is_open(key)) record(recorded, cells, key, [&](const RowValues& row) { return row.share(key); });
    }
    if (kind == ExperimentKind::curves && is_open("at") && !cells.steps.empty())
        recorded.set("at", fmt::to_string(fmt::join(cells.steps, ", ")), cells.place_of(cells.rows.front()));
    return recorded;
}

void doubt_demands(PointTable& table, const TableCells& cells, const Settings& options) {
    const auto first_row = [&](const auto& holds) {
        for (std::size_t index = 0; index < cells.rows.size(); ++index) {
            const RowValues row(cells, cells.rows[index]);
            if (holds(row, table.demands[table.rows.points[index]])) return row.place();
        }
        return std::string();
    };
    const auto is_capped = [](const RowValues& row, const PointDemand& demand) {
        return row.has("trials") && !row.has("precision") && demand.trials && demand.precision;
    };
    if (const std::string place = first_row(is_capped); !place.empty()) {
        table.rows.doubts.push_back({place, ": its trials are a cap, so ", options.find("precision")->mention(),
                                     " may not be reached; to lift the cap, add ", Mention{"trials", "none"}});
    }
    const auto is_coarse = [&](const RowValues& row, const PointDemand& demand) {
        const auto is_plain = [](std::string_view cell) { return cell.find_first_of("%/") == std::string_view::npos; };
        return demand.precision >= 0.1 && row.read("precision", is_plain) == true;
    };
    if (const std::string place = first_row(is_coarse); !place.empty())
        table.rows.doubts.emplace_back(place + ": its precision is 10% of the mean or more; for a percentage, add %");
}

/// The results of a shard, or of a run that was cut short, list such points too.
void pass_over_points_not_run(TableCells& cells) {
    const auto was_not_run = [&](const TableRow& row) { return cells.cell(row, "trials") == "0"; };
    const auto first = std::ranges::find_if(cells.rows, was_not_run);
    if (first == cells.rows.end() || std::ranges::all_of(cells.rows, was_not_run)) return;
    cells.header.doubts.emplace_back(cells.place_of(*first) +
                                     ": these results have no trial here; every such row is passed over");
    std::erase_if(cells.rows, was_not_run);
}

}  // namespace

PointTable read_point_table(TableCells cells, const Settings& options, ExperimentKind kind) {
    if (cells.header.is_of_results && !is_none(options, "trials")) pass_over_points_not_run(cells);
    PointTable table{{}, {}, {{}, cells.header.doubts}, recorded_in(cells, options, kind)};
    TableReader reader(cells, options, kind);
    std::map<std::reference_wrapper<const Point>, std::size_t, std::less<Point>> first_rows;
    table.points.reserve(cells.rows.size());  // `first_rows` refers into it.
    double layouts = 0;
    for (const TableRow& row : cells.rows) {
        const RowValues values(cells, row);
        const Point& point = table.points.emplace_back(reader.point_at(values));
        const PointDemand demand = reader.demand_at(values);
        require_layouts_fit(layouts += layout_cells(point.start), table.rows.points.size() + 1);
        const auto [first, is_new] = first_rows.emplace(point, table.rows.points.size());
        table.rows.points.push_back(is_new ? table.demands.size() : table.rows.points[first->second]);
        if (is_new) {
            table.demands.push_back(demand);
            continue;
        }
        table.points.pop_back();
        if (table.demands[table.rows.points.back()] != demand) {
            throw InputError(
                fmt::format("{}: is the point of {} with other trials, precision or estimator; a run has "
                            "one result for a point, so keep one of the two",
                            values.place(), cells.place_of(cells.rows[first->second])));
        }
    }
    reader.fallbacks().doubt_unused(table.rows.doubts);
    doubt_demands(table, cells, options);
    if (cells.header.is_of_results && options.find("seed") == nullptr && table.recorded.find("seed") == nullptr) {
        table.rows.doubts.push_back(
            {"these results name no seed, so this run has seed 0 and may not repeat them; give ", Mention{"seed"},
             ", or the CSV that `report` writes of their store"});
    }
    for (const char* key : {"until", "max_steps", "quorum"}) {
        if (kind == ExperimentKind::curves && cells.column(key) != nullptr && !cells.header.is_of_results) {
            table.rows.doubts.emplace_back(
                fmt::format("the column {} is passed over, since `observe` goes past the goal", key));
        }
    }
    return table;
}

}  // namespace ringmarch::detail
