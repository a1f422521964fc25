#pragma once

#include <set>
#include <utility>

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

  static std::vector<TestShot> random_shots(int shots, uint64_t seed) {
    Random random(seed);
    std::vector<TestShot> list(shots);
    for (TestShot& shot : list)
      shot = {random.below(1000), 25 + random.below(150), static_cast<float>(std::pow(10, random.between(-3.5, -1.3)))};
    return list;
  }

  void random_film(int shots, uint64_t seed) { film(random_shots(shots, seed)); }
  FrameStore frames() const { return {spool_, 16, {}}; }

  Take music(const std::function<void(Direction&)>& direct = nullptr, uint64_t seed = 0) const {
    Direction direction;
    direction.played.fill(true);
    if (direct) direct(direction);
    return compose(reading, frames(), direction, Random(seed));
  }

  // The share of the notes that start in a span which `later` has too, so much later.
  static double share_kept(const Take& earlier, const Take& later, Span span, Sample shift = 0) {
    int all = 0;
    int kept = 0;
    for (int part = 0; part < kParts; ++part) {
      for (const Note& note : earlier.notes[part]) {
        if (!span.holds(note.start)) continue;
        ++all;
        kept += std::ranges::any_of(later.notes[part], [&](const Note& other) {
          return other.start == note.start + shift && other.pitch == note.pitch;
        });
      }
    }
    return all > 0 ? 1.0 * kept / all : 1;
  }

  // What everything that reads a take relies on.
  void expect_whole(const Take& music) const {
    const auto covers = [&](const auto& spans) {
      Sample at = 0;
      for (const auto& span : spans) {
        if (std::exchange(at, span.end) != span.start || span.end <= span.start) return false;
      }
      return at == reading.clock.length();
    };
    EXPECT_TRUE(covers(music.sections) && covers(music.chords) && covers(music.shots));
    EXPECT_EQ(music.beats[0], 0);
    EXPECT_GE(music.beats.back(), reading.clock.length());
    EXPECT_TRUE(std::ranges::adjacent_find(music.beats, std::greater_equal()) == music.beats.end());
    int beats = 0;
    for (const Bar& bar : music.bars) EXPECT_EQ(std::exchange(beats, beats + bar.beats), bar.first_beat);
    EXPECT_EQ(beats + 1, count(music.beats));
    for (const auto& notes : music.notes) EXPECT_TRUE(std::ranges::is_sorted(notes, {}, &Note::start));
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
