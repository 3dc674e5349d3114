/// These loop over the tables, so they also check a row that is added later.

#include "model/prepared_point.hpp"
#include "schema/options.hpp"
#include "schema/parameters.hpp"
#include "store/store.hpp"
#include "support/experiments.hpp"

namespace ringmarch::detail {
namespace {

double unusual(const Parameter& rule) { return rule.is_whole ? 7 : 0.625; }

Point point_with(const Parameter& rule) {
    Settings settings;
    settings.set(rule.key, std::to_string(unusual(rule)));
    return read_points(settings).at(0);
}

TEST(Tables, GiveEachNameToOneRow) {
    std::set<std::string_view> names;
    for (const Option& option : run_options()) {
        EXPECT_TRUE(names.insert(option.key).second) << option.key;
        EXPECT_TRUE(option.letter.empty() || names.insert(option.letter).second) << option.letter;
    }
    for (const Parameter& parameter : parameters) EXPECT_EQ(&parameter_named(parameter.field), &parameter);
}

TEST(Tables, HaveTheSameDefaultsInAPointAndASweep) {
    for (const Parameter& rule : rule_parameters)
        EXPECT_THAT(Sweep{}.*rule.in_sweep, testing::ElementsAre(Point{}.*rule.in_point)) << rule.key;
}

TEST(Tables, CarryEachRuleFromTextToItsOwnFieldAndThroughAStore) {
    for (const Parameter& rule : rule_parameters) {
        const Point point = point_with(rule);
        for (const Parameter& other : rule_parameters)
            EXPECT_EQ(other.at(point), &other == &rule ? unusual(rule) : other.at(Point{})) << other.key;
        EXPECT_EQ(point_json(point).at(rule.field), unusual(rule));
        EXPECT_TRUE(point_from(point_json(point)) == point) << rule.key;
        EXPECT_THAT(describe(point),
                    testing::HasSubstr(std::string(rule.symbol()) + (rule.is_whole ? " = 7" : " = 0.625")));
    }
}

TEST(Tables, GiveEachRuleAStreamOfItsOwn) {
    const auto first_words = [](const Point& point) {
        return draw(PreparedPoint(point, 0).plan().key, moment_of(0, 0), Purpose::step_words, 0);
    };
    std::set streams{first_words({})};
    for (const Parameter& rule : rule_parameters)
        EXPECT_TRUE(streams.insert(first_words(point_with(rule))).second) << rule.key;
}

TEST(Tables, RefuseEachRuleOutsideItsRange) {
    for (const Parameter& rule : rule_parameters) {
        for (const double value : {rule.range.low - 1, rule.is_whole ? 1.5 : rule.range.high + 1, double{NAN}}) {
            Point point;
            point.*rule.in_point = value;
            EXPECT_THAT([&] { validate(point); }, refuses_parameter(std::string(rule.key)));
        }
    }
}

}  // namespace
}  // namespace ringmarch::detail
