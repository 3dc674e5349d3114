#include "ringmarch/message.hpp"

#include "ringmarch/error.hpp"

namespace ringmarch {
namespace {

std::string bare_spelling(const Mention& mention) {
    return mention.value.empty() ? mention.parameter : mention.parameter + " " + mention.value;
}

std::string quoted_spelling(const Mention& mention) {
    return "`" + mention.parameter + (mention.value.empty() ? "" : " = " + mention.value) + "`";
}

}  // namespace

Message& Message::operator+=(const Message& more) {
    // By index, since `more` may be this message.
    for (std::size_t index = 0, count = more.parts_.size(); index < count; ++index)
        parts_.push_back(more.parts_[index]);
    return *this;
}

std::string Message::text() const { return text(quoted_spelling); }

std::string Message::text(const Spelling& spelling) const {
    std::string text;
    for (const Part& part : parts_) {
        if (const auto* mention = std::get_if<Mention>(&part)) {
            text += mention->place.empty() ? spelling(*mention) : mention->place + ": " + bare_spelling(*mention);
        } else {
            text += std::get<std::string>(part);
        }
    }
    return text;
}

Error::Error(const Message& message, const std::string& plain_text)
    : std::runtime_error(plain_text), message_(std::make_shared<const Message>(message)) {}

ParameterError::ParameterError(const Mention& subject, const Message& reason)
    : InputError(Message{subject, ": "} + reason, Message{subject, ": "}.text(bare_spelling) + reason.text()),
      reason_(std::make_shared<const Message>(reason)) {}

const Mention& ParameterError::subject() const { return std::get<Mention>(message().parts().front()); }

}  // namespace ringmarch
