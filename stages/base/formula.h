#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace sonoreel {

// One arithmetic expression. It cannot loop, assign, read files or tell the time, so equal arguments give equal
// results. Copies are cheap, and any thread may evaluate one.
class Formula {
 public:
  // Takes the given variables, in this order. Throws UsageError with the position and the cause.
  Formula(const std::string& text, std::vector<std::string> variables);

  // The variables that `text` uses, whatever they are.
  static std::vector<std::string> variables_in(const std::string& text);

  // May be infinite or not a number.
  double operator()(std::span<const double> arguments) const;

 private:
  struct Parsers;
  std::shared_ptr<Parsers> parsers_;
};

// Throws the UsageError for a variable of `text` that is none of `known`.
[[noreturn]] void refuse_variable(const std::string& text, const std::string& name,
                                  const std::vector<std::string>& known);

}  // namespace sonoreel
