#include "stages/base/control.h"

#include <algorithm>
#include <array>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/numbers.h"

namespace sonoreel {

SignalFormula::SignalFormula(const Settings& settings, std::string_view key, Signals& signals,
                             std::vector<std::string> locals)
    : locals_(locals.size()) {
  const Value& value = settings.value(key);
  const std::string text = value.is_text() ? value.text : value.typed();
  std::vector<std::string> variables = std::move(locals);
  for (const std::string& name : settings.parsed(key, [&] { return Formula::variables_in(text); })) {
    if (std::ranges::find(variables, name) != variables.end()) continue;
    signals_.push_back(signals.signal(name, settings, key));
    if (!signals_.back()) {
      std::ranges::copy(signals.signal_names(), std::back_inserter(variables));
      settings.parsed(key, [&] { refuse_variable(text, name, variables); });
    }
    variables.push_back(name);
  }
  settings.parsed(key, [&] { formula_.emplace(text, variables); });
}

std::vector<double> SignalFormula::arguments(Sample at) const {
  std::vector<double> values(locals_ + signals_.size());
  for (size_t i = 0; i < signals_.size(); ++i) values[locals_ + i] = signals_[i](at);
  return values;
}

double SignalFormula::at(Sample sample) const {
  // Most have a few signals, and are read too often to go to the heap.
  std::array<double, 8> values;
  if (signals_.size() > values.size()) return (*formula_)(arguments(sample));
  for (size_t i = 0; i < signals_.size(); ++i) values[i] = signals_[i](sample);
  return (*formula_)(std::span(values).first(signals_.size()));
}

Control::Control(const Settings& settings, std::string_view key, Signals& signals) {
  const Key& declared = settings.declared(key);
  const Value& value = settings.value(key);
  low_ = declared.range.low;
  high_ = declared.range.high;
  fixed_ = value.is_number() ? value.number : std::clamp(declared.fallback.number, low_, high_);
  if (!value.is_text()) return;
  SignalFormula formula(settings, key, signals);
  if (formula.follows_signals()) {
    formula_ = std::move(formula);
    return;
  }
  fixed_ = formula({});
  if (!(fixed_ >= low_ && fixed_ <= high_)) {
    settings.fail(key, fmt::format("comes to {}, but takes {}", fixed_, describe_values(declared)));
  }
}

double Control::at(Sample sample) const {
  if (!formula_) return fixed_;
  const double value = formula_->at(sample);
  return std::isnan(value) ? fixed_ : std::clamp(value, low_, high_);
}

void Control::fill(Sample start, std::span<float> out) const {
  if (!formula_) return std::ranges::fill(out, static_cast<float>(fixed_)), void();
  const Sample end = start + count(out);
  Sample knot = start - wrap(start, kStep);
  for (auto from = static_cast<float>(at(knot)); knot < end; knot += kStep) {
    const auto to = static_cast<float>(at(knot + kStep));
    for (Sample n = std::max(knot, start); n < std::min(knot + kStep, end); ++n) {
      out[n - start] = mix(from, to, static_cast<float>(n - knot) / kStep);
    }
    from = to;
  }
}

double Integral::at(Sample sample) const {
  if (rate_.is_fixed()) return rate_.at(0) * clock_.seconds(sample);
  std::call_once(summed_, [&] {
    totals_.assign(clock_.length() / kStep + 2, 0);
    for (int i = 1; i < count(totals_); ++i) {
      totals_[i] = totals_[i - 1] + rate_.at(Sample{i} * kStep - kStep / 2) * clock_.seconds(kStep);
    }
  });
  const Sample step = std::clamp<Sample>(sample / kStep, 0, count(totals_) - 2);
  return mix(totals_[step], totals_[step + 1], static_cast<double>(sample - step * kStep) / kStep);
}

}  // namespace sonoreel
