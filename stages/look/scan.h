#pragma once

#include <span>
#include <string>

#include "stages/base/clock.h"
#include "stages/base/spool.h"
#include "stages/look/raster.h"

namespace sonoreel {

// How a film is scanned into an image, a column at a time: Lesbros's summary (4.3) or his sequence of frames (4.1).
struct ScanPlan {
  int sample_rate = 48000;
  ColumnGrid grid;
  int rows = 0;  // 0 stands for the height of the first frame

  // A summary: row y reads the frame shown at the column's time t, at x = frac(t * rate(y)).
  double bottom_rate = 0;
  double top_rate = 0;
  // If above 0, a sequence instead: this many columns cross the frame shown at the first of them.
  int columns_per_frame = 0;

  // When the frame that a column reads is shown.
  Sample shown_at(int64_t column) const;
  // How many columns read frames shown before `sample`.
  int64_t columns_before(Sample sample) const;
  // One column, bottom row first. A row that covers several pixels gets their mean.
  void scan(const Picture& picture, int64_t column, std::span<Rgb> out) const;

  // Equal for plans that give equal images.
  std::string signature() const;
};

// A scanned image on disk, three bytes a pixel, column after column.
class Strip {
 public:
  Strip(const Spool& spool, int rows) : spool_(&spool), rows_(rows) {}

  // Scans every column that reads a frame shown from `start` until `end`.
  static void write(Spool& spool, const ScanPlan& plan, const Picture& picture, Sample start, Sample end);

  int rows() const { return rows_; }
  void read(int64_t column, std::span<Rgb> out) const;

 private:
  const Spool* spool_;
  int rows_;
};

}  // namespace sonoreel
