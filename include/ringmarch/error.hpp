#pragma once

#include <stdexcept>

namespace ringmarch {

/// The caller's input is at fault. Every other failure is a plain `std::runtime_error`.
class InputError : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

}  // namespace ringmarch
