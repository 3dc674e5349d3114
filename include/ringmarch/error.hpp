#pragma once

/// The exceptions that the library throws.

#include <memory>
#include <stdexcept>

#include "ringmarch/message.hpp"

namespace ringmarch {

/// A failure whose words may name parameters. Other failures are a plain `std::runtime_error`.
class Error : public std::runtime_error {
  public:
    explicit Error(const char* words) : Error(Message(words)) {}
    explicit Error(const std::string& words) : Error(Message(words)) {}
    explicit Error(const Message& message) : Error(message, message.text()) {}

    [[nodiscard]] const Message& message() const { return *message_; }

  protected:
    Error(const Message& message, const std::string& plain_text);

  private:
    std::shared_ptr<const Message> message_;  ///< Shared, so that copying an exception cannot throw.
};

/// The caller's input is at fault.
class InputError : public Error {
  public:
    using Error::Error;
};

/// One parameter is at fault. It reads "erratic 1.5: must be between 0 and 1".
class ParameterError : public InputError {
  public:
    ParameterError(const Mention& subject, const Message& reason);

    [[nodiscard]] const Mention& subject() const;
    [[nodiscard]] const Message& reason() const { return *reason_; }

  private:
    std::shared_ptr<const Message> reason_;
};

}  // namespace ringmarch
