#include "support/engines.hpp"

namespace ringmarch {
namespace {

std::string as_keyword(const Mention& mention) { return mention.parameter + "=" + mention.value; }

TEST(Messages, LeaveTheSpellingOfParametersToTheFront) {
    const Message message =
        Message{"in `erratic`: raise ", Mention{"max_steps"}} + Message{" or try ", Mention{"until", "local"}};
    EXPECT_EQ(message.text(), "in `erratic`: raise `max_steps` or try `until = local`");
    EXPECT_EQ(message.text(as_keyword), "in `erratic`: raise max_steps= or try until=local");
    EXPECT_EQ((Message{Mention{"seed", "4", "a.toml:2"}}.text(as_keyword)), "a.toml:2: seed 4");
}

TEST(Messages, OfABadParameterKeepItsParts) {
    const ParameterError error({"erratic", "1.5"}, "must be between 0 and 1");
    EXPECT_STREQ(error.what(), "erratic 1.5: must be between 0 and 1");
    EXPECT_EQ(error.message().text(as_keyword), "erratic=1.5: must be between 0 and 1");
    EXPECT_EQ(error.subject(), (Mention{"erratic", "1.5"}));
    EXPECT_EQ(error.reason().text(), "must be between 0 and 1");
    EXPECT_THAT([] { validate(Point{.p = 1.5}); }, testing::ThrowsMessage<InputError>(testing::StrEq(error.what())));
}

}  // namespace
}  // namespace ringmarch
