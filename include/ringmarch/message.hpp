#pragma once

/// The words of errors and warnings.

#include <functional>
#include <initializer_list>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace ringmarch {

/// A parameter that a message speaks of.
struct Mention {
    std::string parameter;  ///< Its key in a config, such as "erratic".
    std::string value{};    ///< Empty if the message gives none.
    std::string place{};    ///< The config's line that set it, such as "sweep.toml:4"; or empty.

    bool operator==(const Mention&) const = default;
};

/// How a front writes a parameter for its users: `--erratic 1.5` on a command line, say.
using Spelling = std::function<std::string(const Mention&)>;

/// Words for people, with the parameters kept apart so that each front can spell them its own way.
class Message {
  public:
    using Part = std::variant<std::string, Mention>;

    Message() = default;
    Message(std::string words) : parts_{std::move(words)} {}
    Message(const char* words) : parts_{words} {}
    Message(std::initializer_list<Part> parts) : parts_(parts) {}

    Message& operator+=(const Message& more);

    [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
    /// With parameters in backticks, as in "try `until = local`".
    [[nodiscard]] std::string text() const;
    /// A mention with a place does not go through `spelling`: it reads "sweep.toml:4: erratic 1.5" in every front.
    [[nodiscard]] std::string text(const Spelling& spelling) const;

    bool operator==(const Message&) const = default;

  private:
    std::vector<Part> parts_;
};

inline Message operator+(Message first, const Message& second) { return first += second; }

}  // namespace ringmarch
