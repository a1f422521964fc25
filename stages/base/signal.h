#pragma once

#include <functional>
#include <string>
#include <vector>

#include "stages/base/clock.h"
#include "stages/base/settings.h"

namespace sonoreel {

// A quantity over the film's time. Any thread may read one, in any order.
using Signal = std::function<double(Sample)>;

// Where a formula finds the signals that it names.
class Signals {
 public:
  virtual ~Signals() = default;

  virtual const Clock& clock() const = 0;
  // Empty if there is no such signal. Faults are reported at `key` of `user`.
  virtual Signal signal(const std::string& name, const Settings& user, std::string_view key) = 0;
  virtual std::vector<std::string> signal_names() const = 0;
};

}  // namespace sonoreel
