#include "pipeline/preview/shown_watch.h"

namespace sonoreel {

void ShownWatch::progress(std::string_view stage, double done) {
  const std::lock_guard lock(mutex_);
  stage_ = stage;
  done_ = done;
  if (superseded_ && stage != "look" && stage != "picture") cancel();
}

void ShownWatch::supersede() {
  const std::lock_guard lock(mutex_);
  superseded_ = true;
}

std::pair<std::string, double> ShownWatch::shown() const {
  const std::lock_guard lock(mutex_);
  return {stage_, done_};
}

}  // namespace sonoreel
