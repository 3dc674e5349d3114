#pragma once

#include <string>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {

/// A bad parameter of a point, in parts, so that the command line can name the option or config line instead.
class ParameterError : public InputError {
  public:
    ParameterError(const std::string& key, const std::string& value, const std::string& rule)
        : InputError(key + " " + value + ": " + rule), key_(key), value_(value), rule_(rule) {}

    [[nodiscard]] const std::string& key() const { return key_; }
    [[nodiscard]] const std::string& value() const { return value_; }
    [[nodiscard]] const std::string& rule() const { return rule_; }

  private:
    std::string key_;
    std::string value_;
    std::string rule_;
};

}  // namespace ringmarch::detail
