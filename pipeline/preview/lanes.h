#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "pipeline/graphs/drawing.h"

namespace sonoreel {

class Audition;

// Pictures of a take for the page. Any thread may ask.
class Lanes {
 public:
  explicit Lanes(Audition& take) : take_(take) {}

  // A PNG of "frames", "summary", "spectrogram", a layer by its number, or an image as "image-" and its number.
  // Throws UsageError for any other.
  std::string draw(const std::string& name, const Canvas& canvas, const std::shared_ptr<Watch>& watch);
  // Where each layer that has any reads the picture at a moment, by its number.
  std::map<int, std::vector<Instrument::Mark>> marks(Sample at);

 private:
  Layer& layer(int index);
  Drawing layer_drawing(int index, Watch& watch);

  Audition& take_;
  std::mutex mutex_;
  std::map<int, std::unique_ptr<Layer>> layers_;
  std::mutex drawing_mutex_;
  std::map<int, Drawing> drawings_;
};

}  // namespace sonoreel
