#pragma once

#include <functional>
#include <span>
#include <string>

#include "pipeline/graphs/sound_graph.h"

namespace sonoreel {

// Something that can be drawn a column at a time, from left to right.
struct Drawing {
  int rows = 0;
  ColumnGrid grid;
  bool coloured = false;
  // Fills a column of any height, bottom row first.
  std::function<void(Sample, std::span<Rgb>)> read;

  bool is_spectrogram = false;

  static Drawing of(const Image& image);
  // In grey, as a sonograph reads it.
  static Drawing of_intensity(const Image& image);
  // What the layer plays after its filters; for an instrument that plays no image, a spectrogram of its sound.
  // The layer must not have been played, and is used up.
  // It is blank where the layer rests, or all are silent.
  static Drawing of(Layer& layer, const Ensemble& ensemble, Watch& watch);
  // The mix's spectrogram, whatever its level: nine octaves from 27.5 Hz, over 80 dB.
  static Drawing of(const Mix& mix, const Clock& clock);
};

enum class Depth { k8, k16, kPacked };

struct Canvas {
  int width = 0;
  int height = 0;
  Sample start = 0;  // the times of its left and right edges
  Sample end = 0;
  bool on_grid = false;  // each pixel column is one of the drawing's own
  Depth depth = Depth::k8;
};

// A PNG file's bytes. `shade`, if given, recolours each column.
std::string draw_png(const Drawing& drawing, const Canvas& canvas, Watch& watch,
                     const std::function<void(std::span<Rgb>)>& shade = nullptr);

}  // namespace sonoreel
