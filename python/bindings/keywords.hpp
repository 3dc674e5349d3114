#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/configured.hpp"
#include "ringmarch/error.hpp"
#include "ringmarch/settings.hpp"
#include "system/basics.hpp"

namespace ringmarch::python {

/// The arguments of one call, as text for the readers that the command uses too.
class Keywords {
  public:
    /// `keyword` is how the caller spelt `key`.
    void set(const std::string& key, const std::string& keyword, std::string text) {
        settings_.set(key, std::move(text));
        keywords_[key] = keyword;
    }

    void set_points(TextTable table) {
        settings_.set_points(std::move(table));
        keywords_["points"] = "points";
    }

    void set_config(std::filesystem::path config, std::filesystem::path bundled_folder) {
        config_ = std::move(config);
        bundled_folder_ = std::move(bundled_folder);
    }

    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] const std::optional<std::filesystem::path>& config() const { return config_; }

    /// On top of the config.
    [[nodiscard]] detail::Configured configured() const {
        return detail::configure(config_ ? std::optional(detail::parameter_path("config", *config_)) : std::nullopt,
                                 settings_, bundled_folder_);
    }

    /// As in `p=1.5` or `until="local"`.
    [[nodiscard]] std::string spell(const Mention& mention) const;

    [[nodiscard]] std::string spell(const Message& message) const {
        return message.text([this](const Mention& mention) { return spell(mention); });
    }

    /// The call that gave them, for a store's history. The `operands` are by default the config.
    [[nodiscard]] std::string call(std::string_view function, std::vector<std::filesystem::path> operands = {}) const;

    /// Calls `work`, and passes its errors on in that spelling.
    template <class Work>
    auto spelling_errors(const Work& work) const {
        try {
            return work();
        } catch (const InputError& error) {
            throw InputError(spell(error.message()));
        } catch (const Error& error) {
            throw Error(spell(error.message()));
        }
    }

  private:
    Settings settings_;
    std::map<std::string, std::string, std::less<>> keywords_;
    std::optional<std::filesystem::path> config_;
    std::filesystem::path bundled_folder_;
};

}  // namespace ringmarch::python
