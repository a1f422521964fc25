#pragma once

#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stages/base/formula.h"
#include "stages/base/signal.h"

namespace sonoreel {

// A formula of the film's signals, and of any local variables that its reader supplies.
class SignalFormula {
 public:
  SignalFormula(const Settings& settings, std::string_view key, Signals& signals, std::vector<std::string> locals = {});

  bool follows_signals() const { return !signals_.empty(); }
  // The arguments at one moment: the locals first, at zero, for the caller to fill in.
  std::vector<double> arguments(Sample at) const;
  double operator()(std::span<const double> arguments) const { return (*formula_)(arguments); }
  // For one with no locals.
  double at(Sample sample) const;

 private:
  size_t locals_;
  std::vector<Signal> signals_;
  std::optional<Formula> formula_;
};

// A parameter that is fixed or follows signals. Its value is always finite and inside the key's range.
class Control {
 public:
  // Between moments this far apart, fill() draws a straight line.
  static constexpr int kStep = 32;

  explicit Control(double fixed = 0) : fixed_(fixed) {}
  Control(const Settings& settings, std::string_view key, Signals& signals);

  bool is_fixed() const { return !formula_; }
  double least() const { return is_fixed() ? fixed_ : low_; }
  double at(Sample sample) const;
  void fill(Sample start, std::span<float> out) const;

 private:
  double fixed_ = 0;  // also what stands in for a result that is not a number
  double low_ = 0;
  double high_ = 0;
  std::optional<SignalFormula> formula_;
};

// The running total of a rate per second: the turns made by something whose speed follows a control.
class Integral {
 public:
  Integral(Control rate, const Clock& clock) : rate_(std::move(rate)), clock_(clock) {}
  double at(Sample sample) const;

 private:
  static constexpr int kStep = 256;

  Control rate_;
  const Clock& clock_;
  mutable std::once_flag summed_;
  mutable std::vector<double> totals_;
};

}  // namespace sonoreel
