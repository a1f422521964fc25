#pragma once

#include <mutex>
#include <string>
#include <utility>

#include "stages/base/watch.h"

namespace sonoreel {

// A job's progress, for the page to show.
class ShownWatch : public Watch {
 public:
  void progress(std::string_view stage, double done) override;
  std::pair<std::string, double> shown() const;
  // Cancels the job, but not before it has finished with the picture, which the next one will need too.
  void supersede();

 private:
  mutable std::mutex mutex_;
  std::string stage_;
  double done_ = 0;
  bool superseded_ = false;
};

}  // namespace sonoreel
