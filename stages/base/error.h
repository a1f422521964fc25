#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace sonoreel {

// A job that could not be done. The message names the file, the cause and what to do.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

// A wrong command or score: trying again cannot help until the user changes it.
class UsageError : public Error {
 public:
  using Error::Error;
};

// Unwinds a job that was asked to stop.
class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "cancelled"; }
};

// What to tell the user of any failure.
inline std::string describe(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr)
    return "there is not enough memory; try fewer --threads, or a smaller score";
  return error.what();
}

}  // namespace sonoreel
