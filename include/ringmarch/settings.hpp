#pragma once

/// Options as text, before they become an `Experiment`.

#include "ringmarch/results.hpp"

namespace ringmarch {

/// Rows of cells. The first row names the columns, and an empty cell is a missing value.
using TextTable = std::vector<std::vector<std::string>>;

/// An option as a person wrote it.
struct Setting {
    std::string key;
    std::string text;
    std::string place{};  ///< The config's line, such as "sweep.toml:4"; or empty.
    /// For `points`, if no file holds them. The text then only describes the table.
    std::shared_ptr<const TextTable> table{};

    [[nodiscard]] Mention mention() const;
    /// Whether it is the word "none", which takes back a config's `trials` or `precision`.
    [[nodiscard]] bool is_none() const;
    /// Throws `ParameterError`.
    [[noreturn]] void refuse(const Message& reason) const;

    /// Calls `parse(text)`, and makes an `InputError` from it the reason to refuse this setting.
    template <class Parse>
    auto read(const Parse& parse) const {
        try {
            return parse(text);
        } catch (const InputError& error) {
            refuse(error.message());
        }
    }

    /// The index of the text among `names`, whatever its case.
    [[nodiscard]] std::size_t choice(std::initializer_list<std::string_view> names) const;
};

/// Options by key, still as text, so that configs and every front share one reader.
/// The readers give nothing for a key that is not set, and throw `ParameterError` for bad text.
class Settings {
  public:
    using Map = std::map<std::string, Setting, std::less<>>;

    void set(std::string_view key, std::string text, std::string place = {});
    /// Sets `points` to a table, in place of a file's name.
    void set_points(TextTable table, std::string place = {});
    void erase(std::string_view key) { settings_.erase(std::string(key)); }
    /// A start among `others` replaces any start here, with the sizes that it sets.
    void override_with(const Settings& others);

    [[nodiscard]] const Setting* find(std::string_view key) const;
    [[nodiscard]] const Map& all() const { return settings_; }

    template <class Parse>
    auto read(std::string_view key, const Parse& parse) const {
        const Setting* setting = find(key);
        return setting != nullptr ? std::optional(setting->read(parse)) : std::nullopt;
    }

    /// `names` lists the enumeration in order.
    template <class Enum>
    [[nodiscard]] std::optional<Enum> choice(std::string_view key,
                                             std::initializer_list<std::string_view> names) const {
        const Setting* setting = find(key);
        return setting != nullptr ? std::optional(static_cast<Enum>(setting->choice(names))) : std::nullopt;
    }

    [[nodiscard]] std::optional<std::uint64_t> count(std::string_view key, std::uint64_t least,
                                                     std::uint64_t most) const;
    /// A number above 0 and below 1.
    [[nodiscard]] std::optional<double> share(std::string_view key) const;
    /// With a leading `~` as the home folder.
    [[nodiscard]] std::optional<std::string> path(std::string_view key) const;

    /// The error with the place that set its parameter, for one that `run` found after these were read.
    [[nodiscard]] ParameterError locate(const ParameterError& error) const;
    /// The same for the warning that a cap was reached.
    [[nodiscard]] Warning locate(Warning warning) const;

  private:
    Map settings_;
};

}  // namespace ringmarch
