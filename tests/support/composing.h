#pragma once

#include <set>

#include "stages/compose/composer.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {

struct TestShot {
  int scene;
  int frames;
  float motion;
};

// A film that has been looked at already, at 25 frames a second.
class Composing : public ::testing::Test {
 protected:
  void film(const std::vector<TestShot>& shots, Rgb tint = {1, 1, 1}) {
    constexpr int kWidth = 16;
    reading = {};
    std::vector<Sample> starts;
    for (const auto& [scene, frames, motion] : shots) {
      Raster raster(kWidth, FrameStore::height_for(kWidth));
      std::vector<Rgb> colours;
      for (int y = 0; y < raster.height; ++y) {
        for (int x = 0; x < kWidth; ++x)
          colours.push_back(scene < 0 ? Rgb() : scenery(scene, 1.0 * x / kWidth, 1.0 * y / raster.height));
      }
      to_bytes(colours, raster.bytes.data());
      if (!starts.empty())
        reading.transitions.push_back({Transition::Effect::kCut, count(starts), count(starts), count(starts), 0.5F});
      const Rgb mean = raster.resized(1, 1).pixel(0, 0);
      for (int i = 0; i < frames; ++i) {
        FrameStore::write(spool_, count(starts), raster);
        starts.push_back(Sample{1920} * count(starts));
        reading.measures.push_back({.colour = {mean.r * tint.r, mean.g * tint.g, mean.b * tint.b},
                                    .contrast = 0.1F,
                                    .saturation = 0.3F,
                                    .detail = 0.02F,
                                    .highlight = scene < 0 ? 0.F : 0.8F,
                                    .step = motion,
                                    .change = motion,
                                    .motion = motion,
                                    .subject = motion / 2});
      }
    }
    reading.clock = Clock(kRate, starts, Sample{1920} * count(starts));
  }

  void random_film(int shots, uint64_t seed) {
    Random random(seed);
    std::vector<TestShot> list(shots);
    for (TestShot& shot : list)
      shot = {random.below(1000), 25 + random.below(150), static_cast<float>(std::pow(10, random.between(-3.5, -1.3)))};
    film(list);
  }

  Take music(const std::function<void(Direction&)>& direct = nullptr, uint64_t seed = 0) const {
    Direction direction;
    direction.played.fill(true);
    if (direct) direct(direction);
    return compose(reading, FrameStore(spool_, 16, {}), direction, Random(seed));
  }

  static std::string progression(const Take& music, Sample from = 0, Sample to = INT64_MAX) {
    std::string text;
    for (const ChordSpan& span : music.chords)
      text += span.start >= from && span.start < to ? span.chord.name() + " " : "";
    return text;
  }

  Reading reading;

 private:
  Spool spool_ = Spool::create();
};

}  // namespace sonoreel::test
