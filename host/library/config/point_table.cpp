// Each row is read as options are, on top of those beside the table.

#include "config/reading.hpp"

namespace ringmarch::detail {
namespace {

constexpr const char* unfinished_words =
    "these results are of a shard or of a run that was cut short, and a table cannot say which trials they hold. "
    "Merge or finish their store; or to run as many from trial 0, delete this column";

bool is_one_of(std::string_view key, std::initializer_list<std::string_view> keys) {
    return std::ranges::count(keys, key) > 0;
}

/// Whether it only tells what a store's points have, and so gives way to the table.
bool is_stored(const Setting& setting) { return setting.place.ends_with(manifest_path("").string()); }

/// A cell as its option would have it. It holds one value, so a comma in it is no list.
std::string option_text(const TableCells& table, const RowCells& row, std::string_view key) {
    std::string text(table.cell(row, key));
    if (is_one_of(key, {"layout", "start"})) return text;
    if (text.starts_with('#'))
        table.refuse(row, key, "is a spreadsheet's error and no value; a comment has a space after its #");
    if (text.find_first_of(":[({") != std::string::npos)
        table.refuse(row, key, "a cell holds one value, and no range or list");
    const auto is_whole = [&](const Parameter& parameter) { return parameter.is_whole && parameter.key == key; };
    const bool counts =
        std::ranges::any_of(parameters, is_whole) || is_one_of(key, {"two_segments", "max_steps", "trials", "seed"});
    const std::optional<std::string> digits = counts ? ungrouped(text, ", '") : std::nullopt;
    // Where commas may mark decimals, `10,000` goes on as `10.000`, which is refused.
    if (digits && (table.commas_separate || digits->size() > 6 || !text.ends_with(",000"))) return *digits;
    std::ranges::replace(text, ',', '.');
    return text;
}

class TableReader {
  public:
    TableReader(const TableCells& table, const Settings& options, ExperimentKind kind,
                std::vector<Message>& ambiguities)
        : table_(table) {
        for (const Option& option : run_options()) {
            const Setting* setting = options.find(option.key);
            const bool has_column = table.column(option.key) != nullptr;
            const bool is_of_a_row =
                option.topic == Topic::model || is_one_of(option.key, {"trials", "precision", "estimator"});
            if (!is_of_a_row || is_one_of(option.key, {"seed", "points"})) continue;
            if (kind == ExperimentKind::curves && !option.not_observed.empty() && option.key != "precision") {
                if (has_column && option.harmless.empty() && !table.is_of_results)
                    ambiguities.emplace_back(fmt::format("`observe` passes over the column {}", option.key));
                continue;
            }
            const bool beats_column = setting != nullptr && (option.key == "estimator" || setting->is_none());
            if (has_column && !beats_column) keys_.push_back(option.key);
            if (setting != nullptr) beside_.set(setting->key, setting->text, setting->place);
            // A config's sweep may be there for a run without the table.
            if (setting != nullptr && setting->place.empty()) require_one_value(*setting);
        }
    }

    /// The options that a row sets.
    Settings settings_of(const RowCells& row) {
        Settings own;
        for (const std::string_view key : keys_) {
            if (!table_.cell(row, key).empty()) own.set(key, option_text(table_, row, key));
        }
        if (table_.cell(row, "missing").find_first_not_of("0.") != std::string_view::npos &&
            !is_none(beside_, "trials"))
            table_.refuse(row, "missing", unfinished_words);
        // Results without a trial had no estimator to repeat.
        if (table_.cell(row, "trials") == "0") own.erase("estimator");
        if (own.find("start") != nullptr) name_start(own);
        if (own.read("layout", is_reference) == true) own.set("layout", layout_of_results(row));
        return own;
    }

    std::pair<Point, PointDemand> read(Settings own, Goal usual_goal) {
        // Results count the locusts of these starts too.
        const bool counts_too = own.find("layout") != nullptr || own.find("two_segments") != nullptr;
        const std::optional<std::uint64_t> locusts = counts_too ? own.count("locusts", 0, max_cells) : std::nullopt;
        if (counts_too) own.erase("locusts");
        const auto& [other_sweep, other_demand] = gaps_of(own);
        Sweep sweep = read_sweep(own, other_sweep);
        sweep.until = sweep.until.value_or(usual_goal);
        Point point = std::move(points_of(sweep).front());
        if (locusts && fixed_locusts(point) != static_cast<int>(*locusts))
            throw ParameterError({"locusts"}, "the row's other start has another number; give one start");
        PointDemand demand = read_demand(own, other_demand);
        if (!demand.precision && !demand.trials) {
            if (is_none(own, "trials") || is_none(beside_, "trials"))
                throw ParameterError({"trials", "none"}, "would never end without a precision");
            demand.trials = default_trials;
        }
        return {std::move(point), demand};
    }

    void question_unused(std::vector<Message>& ambiguities) const {
        for (const auto& [key, setting] : beside_.all()) {
            if (!used_.contains(key) && !is_stored(setting))
                ambiguities.push_back(
                    {setting.mention(), ": is passed over, since every row of the table has its own"});
        }
    }

  private:
    static void require_one_value(const Setting& setting) {
        if (!option_of(setting.key).takes_several()) return;
        const Parameter& like = setting.key == "two_segments" ? locusts_parameter : parameter_named(setting.key);
        if (setting.read([&](std::string_view text) { return like.parse_values(text); }).size() > 1)
            setting.refuse({"takes one value beside ", Mention{"points"}, "; for several, give each its own rows"});
    }

    /// What the options give a row that sets these keys.
    const std::pair<Sweep, PointDemand>& gaps_of(const Settings& own) {
        std::string keys;
        for (const auto& [key, setting] : own.all()) keys += key;
        if (const auto known = gaps_.find(keys); known != gaps_.end()) return known->second;
        Settings others = beside_;
        others.override_with(own);
        for (const auto& [key, setting] : own.all()) others.erase(key);
        for (const auto& [key, setting] : others.all()) {
            require_one_value(setting);
            used_.insert(key);
        }
        return gaps_[keys] = {read_sweep(others), read_demand(others)};
    }

    /// In results, the column `start` names the kind of start, and otherwise a file.
    void name_start(Settings& own) {
        const Setting start = *own.find("start");
        own.erase("start");
        std::string kind = as_word(start.text);
        std::ranges::replace_if(kind, [](char symbol) { return symbol == '-' || symbol == ' '; }, '_');
        if (const Setting* locusts = own.find("locusts");
            locusts != nullptr && kind == "two_segments" && own.find(kind) == nullptr)
            own.set(kind, locusts->text);
        if (is_one_of(kind, {"density", "locusts", "two_segments", "layout"})) {
            if (own.find(kind) == nullptr) start.refuse("the row has no " + kind);
            return;
        }
        if (own.find("layout") != nullptr) start.refuse("cannot be combined with the row's layout; give one start");
        const auto [file, is_new] = layouts_.try_emplace(start.text);
        if (is_new)
            file->second = start.read(
                [&](const std::string& name) { return read_start_file(table_.file.parent_path() / meant_path(name)); });
        own.set("layout", file->second);
    }

    /// A CSV has only a checksum of a long one. The whole is among the options, or in the store around the file.
    std::string layout_of_results(const RowCells& row) {
        const auto add = [&](const Start& start) {
            if (const auto* layout = std::get_if<Layout>(&start))
                layouts_.try_emplace(reference_to(layout->text), layout->text);
        };
        const std::string reference(table_.cell(row, "layout"));
        if (!layouts_.contains(reference)) add(read_sweep(beside_).start.front());
        if (const auto folder = resolved(table_.file).parent_path();
            !layouts_.contains(reference) && !table_.file.empty() && is_store(folder)) {
            for (const Record& record : read_store(folder).records) add(record.point.start);
        }
        if (layouts_.contains(reference)) return layouts_[reference];
        throw ParameterError({"layout"},
                             {"this layout is too long for a CSV; use the summary.csv that lies in its store, or give ",
                              Mention{"start"}});
    }

    const TableCells& table_;
    Settings beside_;                     ///< Those of the options that a row could have.
    std::vector<std::string_view> keys_;  ///< Of the columns that count.
    std::map<std::string, std::pair<Sweep, PointDemand>> gaps_;
    std::set<std::string> used_;
    std::map<std::string, std::string> layouts_;  ///< By their file or their checksum.
};

/// Calls `read`, and places an error of its in the row.
auto in_row(const TableCells& table, const RowCells& row, const auto& read) {
    try {
        return read();
    } catch (const ParameterError& error) {
        const std::string& key = error.subject().parameter;
        if (!table.cell(row, key).empty()) table.refuse(row, key, error.reason());
        throw InputError(table.place_of(row.number) + ": " + error.message());
    }
}

/// A row's value for an option of the whole run, in one spelling; or nothing.
std::string value_of_run(const TableCells& table, const RowCells& row, std::string_view key) {
    // Results that pool several seeds have no `seed`.
    if (key == "seed" && table.cell(row, key).empty()) key = "seeds";
    if (table.cell(row, key).empty()) return "";
    if (key == "seeds" && table.cell(row, key).find(' ') != std::string_view::npos)
        table.refuse(row, key, {"the row pools several seeds, and a run has one; give ", Mention{"seed"}});
    const Setting cell{std::string(key), option_text(table, row, key)};
    if (key.starts_with("seed")) return in_row(table, row, [&] { return fmt::to_string(cell.read(parse_saved_seed)); });
    return in_row(table, row, [&] { return fmt::to_string(cell.read(parse_share)); });
}

void record_options_of_run(const TableCells& table, Settings& options, ExperimentKind kind) {
    for (const std::string_view key : {"seed", "confidence", "resolution"}) {
        if (options.find(key) != nullptr || (key == "resolution" && kind != ExperimentKind::times)) continue;
        for (const RowCells& row : table.rows) {
            const std::string text = value_of_run(table, row, key);
            const Setting* first = options.find(key);
            if (first == nullptr && !text.empty()) options.set(key, text, table.place_of(row.number));
            if (first == nullptr || text.empty() || text == first->text) continue;
            throw InputError(Message{fmt::format("{}: has the {} {}, and {} has {}; a run has one, so give ",
                                                 table.place_of(row.number), key, text, first->place, first->text),
                                     Mention{first->key}, ", or make a run for each"});
        }
    }
    if (kind == ExperimentKind::curves && options.find("at") == nullptr && !table.steps.empty())
        options.set("at", fmt::to_string(fmt::join(table.steps, ", ")), table.place_of(table.rows.front().number));
}

/// As for a sweep, all the rows decide.
Goal usual_goal_of(const TableCells& table, const Settings& options) {
    const double p = options.read("erratic", parse_real_sweep).value_or(Sweep{}.p).front();
    const double quorum = options.read("quorum", parse_real_sweep).value_or(Sweep{}.quorum).front();
    const auto is_global = [&](const RowCells& row) {
        const auto value = [&](const char* key, double other) {
            return table.cell(row, key).empty() ? other : Setting{key, option_text(table, row, key)}.read(parse_real);
        };
        return in_row(table, row, [&] { return suggests_global_goal(value("erratic", p), value("quorum", quorum)); });
    };
    return std::ranges::any_of(table.rows, is_global) ? Goal::global : Goal::local;
}

void question_row(TableCells& table, const RowCells& row, const PointDemand& demand, const Settings& options) {
    if (std::ranges::all_of(
            table.columns, [&](const TableColumn& one) { return one.key.empty() || table.cell(row, one.key).empty(); }))
        table.question(row.number, "gives no option a value, so it and any row like it run the options' own point");
    if (&row == &table.rows.back() && std::ranges::count(row.cells, "total", lower_case) > 0)
        table.question(row.number, "may hold a spreadsheet's totals, and is run as a point");
    const std::string_view precision = table.cell(row, "precision");
    if (demand.precision && demand.trials && precision.empty() && !table.cell(row, "trials").empty()) {
        table.question(row.number, {"its trials are a cap, so ", options.find("precision")->mention(),
                                    " may not be reached; to lift the cap, add ", Mention{"trials", "none"}});
    }
    if (demand.precision >= 0.1 && !precision.empty() && precision.find_first_of("%/") == std::string_view::npos)
        table.question(row.number, "its precision is 10% of the mean or more; for a percentage, add %");
}

}  // namespace

Experiment read_point_table(TableCells table, Settings& options, ExperimentKind kind) {
    const bool has_demands = table.column("trials") != nullptr || table.column("precision") != nullptr;
    for (const char* key : {"seed", "confidence", "resolution", "estimator", "trials", "precision"}) {
        const bool is_own = table.column(key) != nullptr || (has_demands && is_one_of(key, {"trials", "precision"}));
        if (is_own && options.find(key) != nullptr && is_stored(*options.find(key))) options.erase(key);
    }
    record_options_of_run(table, options, kind);
    Experiment experiment;
    auto& [row_points, ambiguities, row_labels] = experiment.rows;
    TableReader reader(table, options, kind, ambiguities);
    const Goal usual_goal = usual_goal_of(table, options);
    std::map<std::reference_wrapper<const Point>, std::size_t, std::less<Point>> indices;
    experiment.points.reserve(table.rows.size());  // `indices` refers into it.
    double layouts = 0;
    for (std::size_t position = 0; position < table.rows.size(); ++position) {
        const RowCells& row = table.rows[position];
        auto [point, demand] = in_row(table, row, [&] { return reader.read(reader.settings_of(row), usual_goal); });
        if (kind == ExperimentKind::curves && demand.precision)
            table.refuse(row, "precision", "has no meaning for `observe`; give the trials");
        question_row(table, row, demand, options);
        require_layouts_fit(layouts += layout_cells(point.start), position + 1);
        const auto [found, is_new] = indices.emplace(experiment.points.emplace_back(std::move(point)), indices.size());
        if (is_new) {
            experiment.demands.push_back(demand);
        } else {
            experiment.points.pop_back();
        }
        row_points.push_back(found->second);
        if (experiment.demands[found->second] != demand) {
            const RowCells& first = table.rows[std::ranges::find(row_points, found->second) - row_points.begin()];
            throw InputError(table.place_of(row.number) + ": is the point of " + table.place_of(first.number) +
                             " with other trials, precision or estimator; a point has one result, so keep one row");
        }
        RowLabels& labels = row_labels.emplace_back();
        for (std::size_t at = 0; at < row.cells.size(); ++at) {
            if (const TableColumn& column = table.columns[at]; column.key.empty() && !column.name.empty())
                labels.emplace_back(column.name, row.cells[at]);
        }
    }
    reader.question_unused(ambiguities);
    for (const auto& [words, told] : table.ambiguities) ambiguities.push_back(told);
    if (table.is_of_results && options.find("seed") == nullptr)
        ambiguities.push_back(
            {"these results name no seed, so this run has seed 0; to repeat them, give ", Mention{"seed"}});
    return experiment;
}

}  // namespace ringmarch::detail
