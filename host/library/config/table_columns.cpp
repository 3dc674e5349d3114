// What the names in the header of a table of points mean.

#include "config/reading.hpp"

namespace ringmarch::detail {
namespace {

/// Beside the parameters.
constexpr auto other_keys =
    std::to_array<std::string_view>({"two_segments", "layout", "start", "until", "max_steps", "seed", "trials",
                                     "precision", "estimator", "resolution", "confidence", "seeds"});

/// A word such as "run" or "repeat" is not among them, since it mostly numbers the rows.
constexpr auto other_words = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"length", " size cells sites ringsize "},
    {"tracks", " lanes rings "},
    {"density", " rho ρ occupancy "},
    {"locusts", " agents particles population "},
    {"switching", " dodge dodging "},
    {"erratic", " noise prob probability "},
    {"until", " goal "},
    {"max_steps", " steplimit maxtime maxiter maxiterations "},
    {"seed", " randomstate "},
    {"trials",
     " repeats repetitions reps replicates replications replicas runs samples samplesize iterations sims simulations "
     "realizations realisations "},
    {"precision", " tolerance tol accuracy "},
});
/// With these around it, an option is still meant.
constexpr std::string_view fillers =
    " no nr num number of count total per point rate chance level pct percent fraction random rng initial ring stop "
    "target ";

bool is_among(std::string_view word, std::string_view words) {
    return words.find(fmt::format(" {} ", word)) != std::string_view::npos;
}

std::string bare_name(std::string_view name) {
    std::string bare = lower_case(name);
    std::erase_if(bare,
                  [](char symbol) { return std::string_view(" \t\n_-.").find(symbol) != std::string_view::npos; });
    return bare;
}

/// The first key for which `fits(key, letter)` holds.
std::string_view find_key(const auto& fits) {
    for (const Parameter& parameter : parameters) {
        if (fits(parameter.key, parameter.letter)) return parameter.key;
    }
    const auto* found = std::ranges::find_if(other_keys, [&](std::string_view key) { return fits(key, ""); });
    return found != other_keys.end() ? *found : "";
}

/// Few slips change a word's first letter, while "night" and "speed" are words of their own.
bool misspells(std::string_view word, std::string_view key) {
    if (word.size() < 4 || word.size() > key.size() + 2 || word == "speed") return false;
    const bool begins_alike = word.front() == key.front();
    const std::size_t slips = key.size() > 6 && begins_alike && word.back() == key.back() ? 2 : 1;
    return key.starts_with(word) || ((begins_alike || key.size() > 5) && edit_distance(word, key) <= slips);
}

std::string_view key_like(const std::string& word) {
    for (const auto& [key, words] : other_words) {
        if (is_among(word, words)) return key;
    }
    return find_key([&](std::string_view key, std::string_view letter) {
        return (!word.empty() && word == letter) || misspells(word, bare_name(key));
    });
}

}  // namespace

std::string_view column_key(std::string_view name) {
    return find_key([bare = bare_name(name)](std::string_view key, std::string_view letter) {
        return !bare.empty() && (bare == letter || bare == bare_name(key));
    });
}

std::string_view likely_column_key(std::string_view name, std::span<const TableColumn> taken) {
    name = name.substr(0, name.find_first_of("([", 1));  // Without a unit or a remark.
    std::string_view meant = key_like(bare_name(name));
    if (meant.empty()) {
        // As in "n_trials", "numTracks" and "locust density", but not "mean heading of locusts".
        std::string spaced;
        for (const char symbol : name) {
            if (symbol <= 'Z' && is_letter(symbol) && !spaced.empty() && spaced.back() >= 'a') spaced += ' ';
            spaced += is_letter(symbol) || is_digit(symbol) ? symbol : ' ';
        }
        for (const std::string_view word : words_of(spaced = lower_case(spaced))) {
            if (is_among(word, fillers) || (!meant.empty() && word.starts_with("prob"))) continue;
            const std::string_view key = key_like(std::string(word));
            if (key.empty()) return "";
            if (meant.empty() || word.size() > 1) meant = key;
        }
    }
    return std::ranges::count(taken, meant, &TableColumn::key) == 0 ? meant : "";
}

std::vector<TableColumn> read_header(std::span<const std::string> names, const std::string& place) {
    const auto refuse = [&](const TableColumn& column, const std::string& reason) {
        throw bad_input("{}: column {} ({}) {}", place, column.position + 1, excerpt(column.name), reason);
    };
    const bool is_of_results = are_of_results(names);
    const auto names_a_figure = figure_test();
    std::vector<TableColumn> columns;
    std::vector<TableColumn> labels;
    for (std::size_t position = 0; position < names.size(); ++position) {
        TableColumn column{position, names[position], column_key(names[position])};
        for (const std::string_view key : {"point", "t", "missing"}) {
            if (is_of_results && column.name == key) column.key = key;
        }
        if (const auto twin = std::ranges::find(columns, column.key, &TableColumn::key); twin != columns.end())
            refuse(*twin, fmt::format("and column {} both give {}; keep one", position + 1, column.key));
        if (column.name == "...") refuse(column, "stands for columns that were not printed; save the table as CSV");
        const bool is_figure = column.key.empty() && is_of_results && names_a_figure(column.name);
        if (!is_figure) (column.key.empty() ? labels : columns).push_back(column);
    }
    std::set<std::string> seen;
    for (TableColumn& label : labels) {
        if (const std::string_view meant = likely_column_key(label.name, columns); !meant.empty())
            refuse(label, fmt::format(R"(is unknown; did you mean "{}"? If it is a label, give it a name unlike that)",
                                      meant));
        while (!label.name.empty() && !seen.insert(label.name).second)
            label.name += fmt::format("_{}", label.position + 1);
    }
    if (columns.empty())
        throw InputError(
            place + ": no column has a known name; the header must name options, such as n, k, density, p or trials");
    columns.insert(columns.end(), labels.begin(), labels.end());
    return columns;
}

}  // namespace ringmarch::detail
