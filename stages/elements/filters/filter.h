#pragma once

#include <memory>
#include <span>
#include <vector>

#include "stages/elements/patchbay.h"

namespace sonoreel {

// What a sonograph plays: an amplitude for each of its scale's lines, at any moment. An image is one, and so is
// each filter laid over it.
class Plate {
 public:
  virtual ~Plate() = default;
  // Any thread may call it, in any order.
  virtual void read(Sample at, std::span<float> lines) const = 0;
};

struct FilterInput {
  const Plate& plate;
  const Scale& scale;
  Sample column;  // for how long one reading sounds
};

// A filter that changes amplitudes and leaves time alone.
class Mask : public Plate {
 public:
  explicit Mask(const FilterInput& input) : input_(input.plate) {}
  void read(Sample at, std::span<float> lines) const final {
    input_.read(at, lines);
    apply(at, lines);
  }

 private:
  virtual void apply(Sample at, std::span<float> lines) const = 0;
  const Plate& input_;
};

using FilterKind = Kind<std::unique_ptr<Plate>(const Settings&, Patchbay&, const FilterInput&)>;
const std::vector<FilterKind>& filter_kinds();

// An element's image, resampled to a scale, under the element's filters and strokes.
class FilteredImage : public Plate {
 public:
  static Key filters_key();
  static Key strokes_key();
  FilteredImage(const Image& image, const Scale& scale, const ColumnGrid& grid, const Settings& owner, Patchbay& bay);
  void read(Sample at, std::span<float> lines) const override { plates_.back()->read(at, lines); }

 private:
  std::vector<std::unique_ptr<Plate>> plates_;
};

}  // namespace sonoreel
