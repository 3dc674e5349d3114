#pragma once

#include <functional>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {

/// An option as the user wrote it, and where: `--erratic`, or `sweep.toml:4: erratic`.
struct Setting {
    std::string text;
    std::string origin;

    /// Throws `InputError` in the form `--erratic 1.5: must be between 0 and 1`.
    [[noreturn]] void refuse(std::string_view reason) const;

    /// Calls `parse(text)`, and puts the origin in front of its complaint.
    template <class Parse>
    auto read(const Parse& parse) const {
        try {
            return parse(text);
        } catch (const InputError& error) {
            refuse(error.what());
        }
    }

    /// The index of the text among `names`, whatever its case.
    [[nodiscard]] std::size_t choice(std::initializer_list<std::string_view> names) const;
};

std::string flag_of(std::string_view key);

/// Options by key, still as text, so that flags and configs share one reader.
class Settings {
  public:
    using Map = std::map<std::string, Setting, std::less<>>;

    void set(std::string_view key, Setting setting) { settings_[std::string(key)] = std::move(setting); }
    void set_flag(std::string_view key, std::string text) { set(key, {std::move(text), flag_of(key)}); }
    [[nodiscard]] const Setting* find(std::string_view key) const;
    [[nodiscard]] const Map& all() const { return settings_; }

    /// A start among `flags` replaces any start here, with the sizes that it sets.
    void override_with(const Settings& flags);

    template <class Parse>
    auto read(std::string_view key, const Parse& parse) const {
        const Setting* setting = find(key);
        return setting != nullptr ? std::optional(setting->read(parse)) : std::nullopt;
    }

    /// `names` lists the enumeration in order.
    template <class Enum>
    [[nodiscard]] Enum choice(std::string_view key, std::initializer_list<std::string_view> names,
                              Enum otherwise) const {
        const Setting* setting = find(key);
        return setting != nullptr ? static_cast<Enum>(setting->choice(names)) : otherwise;
    }

    [[nodiscard]] std::optional<std::uint64_t> count(std::string_view key, std::uint64_t least,
                                                     std::uint64_t most) const;
    /// A number above 0 and below 1.
    [[nodiscard]] std::optional<double> share(std::string_view key) const;
    [[nodiscard]] std::optional<std::string> path(std::string_view key) const;

  private:
    Map settings_;
};

/// Advice if `text` looks like a number with a comma in it; otherwise empty.
std::string_view comma_advice(std::string_view text);

}  // namespace ringmarch::detail
