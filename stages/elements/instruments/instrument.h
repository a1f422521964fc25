#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "stages/base/sound.h"
#include "stages/elements/filters/filter.h"
#include "stages/elements/patchbay.h"
#include "stages/look/raster.h"

namespace sonoreel {

// What makes a layer's sound.
class Instrument {
 public:
  // What it plays, as an image.
  struct Sheet {
    const Plate& plate;
    int rows;
    ColumnGrid grid;
  };
  // A line on the frame, as the points it passes through.
  using Mark = std::vector<Point>;

  virtual ~Instrument() = default;

  // Adds its sound to a silent block. Blocks come in order, one at a time, in any size. The first may start anywhere,
  // and the sound then soon agrees with that of the whole film.
  virtual void render(Block& block) = 0;

  virtual std::optional<Sheet> sheet() const { return {}; }
  // The semitones by which it sounds above the notes that its filters pass.
  virtual int transposition() const { return 0; }
  virtual bool has_marks() const { return false; }
  // Where it reads the picture at a moment. Any thread may ask.
  virtual std::vector<Mark> marks(Sample /*at*/) const { return {}; }
  // The period of sound, from -1 to 1, that it reads along each of those, if it does.
  virtual std::vector<std::vector<float>> tables(Sample /*at*/) const { return {}; }
};

using InstrumentKind = Kind<std::unique_ptr<Instrument>(const Settings&, Patchbay&)>;
const std::vector<InstrumentKind>& instrument_kinds();

}  // namespace sonoreel
