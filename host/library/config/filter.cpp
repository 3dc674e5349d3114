#include "ringmarch/config.hpp"
#include "schema/options.hpp"
#include "schema/parameters.hpp"

namespace ringmarch {
namespace detail {
namespace {

constexpr std::string_view relation_signs = "=<>!";

/// Spaces set conditions apart, but not where they stand beside a sign or a comma.
std::vector<std::string> conditions_in(std::string_view text) {
    const auto is_joint = [](char symbol) {
        return symbol == ',' || relation_signs.find(symbol) != std::string_view::npos;
    };
    std::vector<std::string> conditions;
    for (const std::string_view word : words_of(text)) {
        if (conditions.empty() || !(is_joint(word.front()) || is_joint(conditions.back().back()))) {
            conditions.emplace_back(word);
        } else {
            conditions.back().append(conditions.back().ends_with(',') ? " " : "").append(word);
        }
    }
    return conditions;
}

std::function<bool(double)> parse_relation(std::string_view sign, std::string_view values, const Parameter& like) {
    if (sign == "=" || sign == "==" || sign == "!=") {
        const std::vector<double> list = like.parse_values(values);
        return [listed = std::set(list.begin(), list.end()), wanted = sign != "!="](double value) {
            // So that a point of a log range can be named as a table shows it.
            return (listed.contains(value) ||
                    (std::isfinite(value) && listed.contains(parse_real(value_in_words(value))))) == wanted;
        };
    }
    if (sign != "<" && sign != "<=" && sign != ">" && sign != ">=")
        throw bad_input("{} is none of =, !=, <, <=, > and >=", excerpt(sign));
    const double bound = like.can_be_unlimited() && is_infinity(values) ? INFINITY : parse_real(values);
    return [bound, below = sign.starts_with('<'), or_equal = sign.ends_with('=')](double value) {
        return value == bound ? or_equal : (value < bound) == below;
    };
}

Filter parse_condition(std::string_view text) {
    const std::size_t begin = text.find_first_of(relation_signs);
    const std::size_t end = text.find_first_not_of(relation_signs, begin);
    if (begin == 0 || end == std::string_view::npos)
        throw InputError("must be like 'q=1', 'q=1 p=0.02,0.1' or 'p<0.1'");
    const std::string name = lower_case(text.substr(0, begin));
    const std::string_view sign = text.substr(begin, end - begin);
    const std::string_view values = text.substr(end);
    if (name == "until") {
        const std::string goal = as_word(values);
        if ((sign != "=" && sign != "==") || std::ranges::count(option_of(name).choices, goal) == 0)
            throw InputError("must be until=local or until=global, or the same with clockwise or counterclockwise");
        return [goal](const Point& point, std::size_t) { return name_of(point.until) == goal; };
    }
    if (name == "point") {
        return [holds = parse_relation(sign, values, locusts_parameter)](const Point&, std::size_t number) {
            return holds(static_cast<double>(number));
        };
    }
    const Parameter* parameter = &parameter_named(name);
    return [parameter, holds = parse_relation(sign, values, *parameter)](const Point& point, std::size_t) {
        const std::optional<double> value = parameter->at(point);
        return value && holds(*value);
    };
}

}  // namespace
}  // namespace detail

Filter parse_filter(std::string_view text) {
    return [conditions = detail::mapped(detail::conditions_in(text), detail::parse_condition)](const Point& point,
                                                                                               std::size_t number) {
        return std::ranges::all_of(conditions, [&](const Filter& holds) { return holds(point, number); });
    };
}

Filter read_filter(const Settings& settings) { return settings.read("where", parse_filter).value_or(nullptr); }

FitOptions read_fit_options(const Settings& settings) {
    const auto parse_x = [](std::string_view name) {
        return std::string(detail::parameter_named(detail::as_word(name)).symbol());
    };
    return {settings.read("x", parse_x).value_or(""),
            settings.read("at", parse_real_sweep).value_or(std::vector<double>{}), read_filter(settings),
            settings.share("confidence")};
}

}  // namespace ringmarch
