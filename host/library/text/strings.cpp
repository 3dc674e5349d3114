#include "text/strings.hpp"

namespace ringmarch {
namespace detail {
namespace {

constexpr std::string_view blanks = " \t\r\n";

}  // namespace

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
    for (std::size_t row = 0; row <= from.size(); ++row) {
        for (std::size_t column = 0; column <= to.size(); ++column) {
            std::size_t& best = cost[row][column] = row + column;
            if (row == 0 || column == 0) continue;
            const std::size_t replaced = cost[row - 1][column - 1] + (from[row - 1] == to[column - 1] ? 0 : 1);
            best = std::min({replaced, cost[row - 1][column] + 1, cost[row][column - 1] + 1});
            if (row > 1 && column > 1 && from[row - 1] == to[column - 2] && from[row - 2] == to[column - 1]) {
                best = std::min(best, cost[row - 2][column - 2] + 1);
            }
        }
    }
    return cost.back().back();
}

std::string_view trim(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> words_of(std::string_view text) {
    std::vector<std::string_view> words;
    for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size())))
        words.push_back(text.substr(0, text.find_first_of(blanks)));
    return words;
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 120;
    if (text.empty()) return "\"\"";
    std::string shown(text.substr(0, longest));
    std::ranges::replace_if(shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; }, '?');
    return text.size() > longest ? shown + "..." : shown;
}

std::string without_controls(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const bool is_noncharacter = text.starts_with("\uFFFE") || text.starts_with("\uFFFF");
        const bool is_control = static_cast<unsigned char>(text[0]) < ' ' && text[0] != '\t' && text[0] != '\n';
        shown += is_noncharacter || is_control ? "\uFFFD" : text.substr(0, 1);
        text.remove_prefix(is_noncharacter ? 3 : 1);
    }
    return shown;
}

std::string with_commas(std::uint64_t count) {
    std::string text = fmt::format("{}", count);
    for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
    return text;
}

std::string with_prefix(double value) {
    for (const char* prefix : {"", " k", " M", " G", " T"}) {
        if (value < 999.5) return fmt::format("{:.3g}{}", value, prefix);
        value /= 1000;
    }
    return fmt::format("{:.0f} P", value);
}

std::string value_in_words(double value, int digits) {
    const std::string exact = fmt::to_string(value);
    const std::string rounded = fmt::format("{:.{}g}", value, digits);
    // A value just beside a round one must not pass for it.
    return exact.size() > 12 && rounded.size() > 3 ? rounded : exact;
}

std::string level_in_words(double confidence) { return fmt::format("{:.6g}%", 100 * confidence); }

std::string percent(double part, double whole) {
    const double share = 100 * part / whole;
    if (part < whole && share >= 99.95) return "over 99.9%";
    return fmt::format("{:.3g}%", share);
}

}  // namespace detail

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
