// What an element can need from outside the score.
#pragma once

#include "stages/base/sound.h"
#include "stages/look/reading.h"
#include "stages/look/still.h"

namespace sonoreel {

// Every frame, shrunk.
struct FramesNeed {
  // The keys by which an element chooses them, frame_width and crop_bars, and what they say.
  static Keys keys(int default_width);
  static FramesNeed of(const Settings& settings);

  // By default, the frames that were measured.
  int width = FrameStore::kBaseWidth;
  bool crop_bars = true;
};

// An image scanned from the full picture. It is given with the plan that it was in fact scanned by.
struct ScanNeed {
  std::string image;
  ScanPlan plan;
};

// An image file; or for an empty path, the film's first frame.
struct StillNeed {
  std::string path;
};

// A file's sound on the film's clock; or for an empty path, the film's own, which is null if it has none.
struct SoundNeed {
  std::string path;
};

// A text file. `what` names its role in messages.
struct TextNeed {
  std::string path;
  std::string_view what;
};

// Meets the needs that elements state while they are built. The film is decoded only once, so all of them must be known
// beforehand, and a score is therefore built twice. A StandIn first writes them down and gives blanks, which also finds
// the score's faults at once. FilmSupplies then gives what was written down. So a constructor checks everything and
// states every need, and leaves heavy work until it is wanted.
class Supplies {
 public:
  virtual ~Supplies() = default;

  virtual const Reading& reading() const = 0;
  virtual bool is_still() const = 0;
  virtual const FrameStore& give(const FramesNeed& need) = 0;
  virtual std::pair<ScanPlan, Strip> give(const ScanNeed& need) = 0;
  virtual const Still& give(const StillNeed& need) = 0;
  virtual const SoundSpool* give(const SoundNeed& need) = 0;
  virtual std::string give(const TextNeed& need) = 0;
};

}  // namespace sonoreel
