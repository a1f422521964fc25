// Scanline synthesis, after Ciciliani: the pixels along a line are the wavetable of an oscillator.
#include <numeric>

#include "stages/base/control.h"
#include "stages/base/flow.h"
#include "stages/dsp/wavetable.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/needs.h"

namespace sonoreel {
namespace {

// How a line's pixels become a period of sound. All the lines of a layer share it.
class TableReader {
 public:
  TableReader(const Settings& settings, Patchbay& bay)
      : clock(bay.clock()),
        frames(bay.supplies().give(FramesNeed::of(settings))),
        crossfade(clock.samples(settings.number("crossfade"))),
        morphs_(settings.has("morph")),
        morph_(settings, "morph", bay),
        exponent_(settings, "exponent", bay),
        palindrome_(settings.flag("palindrome")),
        removes_offset_(settings.flag("remove_offset")),
        memory_(clock.samples(settings.number("background"))),
        threshold_(static_cast<float>(settings.number("threshold"))) {}

  Harmonics harmonics(Point from, Point to, Sample at) const {
    std::vector<float> table = read(from, to, at, at);
    if (memory_ > 0) remove_background(from, to, at, table);
    if (palindrome_) {
      table.resize(2 * kPixels);
      std::reverse_copy(table.begin(), table.begin() + kPixels, table.begin() + kPixels);
    }
    Harmonics result = analyse_period(table, count(table) / 2);
    if (removes_offset_) result[0] = 0;
    return result;
  }

  const Clock& clock;
  const FrameStore& frames;
  const Sample crossfade;

 private:
  static constexpr ptrdiff_t kPixels = 512;

  std::vector<float> read(Point from, Point to, Sample at, Sample shown_at) const {
    const auto frame = frames.frame(clock.frame_at(shown_at));
    const auto exponent = static_cast<float>(exponent_.at(at));
    const double morph = 3 * fraction(morph_.at(at) / 3);
    const int first = static_cast<int>(morph);
    const auto shaped = [&](float value) { return exponent == 1 ? value : std::pow(value, exponent); };
    std::vector<float> table(kPixels);
    for (int i = 0; i < kPixels; ++i) {
      const double share = (i + 0.5) / kPixels;
      const Rgb colour = frame->at({mix(from.x, to.x, share), mix(from.y, to.y, share)});
      const std::array channels = {colour.r, colour.g, colour.b, colour.r};
      const float value =
          morphs_ ? mix(shaped(channels[first]), shaped(channels[first + 1]), static_cast<float>(morph - first))
                  : shaped(colour.luma());
      table[i] = 2 * value - 1;
    }
    return table;
  }

  // The background is the median of the same line a little earlier, so it holds for a line that moves.
  void remove_background(Point from, Point to, Sample at, std::vector<float>& table) const {
    std::array<std::vector<float>, 3> earlier;
    for (int i = 0; i < 3; ++i) earlier[i] = read(from, to, at, at - memory_ * (i + 1) / 3);
    for (int i = 0; i < kPixels; ++i) {
      const auto [low, high] = std::minmax(earlier[0][i], earlier[1][i]);
      const float difference = (table[i] - std::clamp(earlier[2][i], low, high)) / 2;
      table[i] = difference - std::clamp(difference, -threshold_, threshold_);
    }
  }

  bool morphs_;
  Control morph_;
  Control exponent_;
  bool palindrome_;
  bool removes_offset_;
  Sample memory_;
  float threshold_;
};

class Scanline {
 public:
  static Keys keys() {
    const Range places{-10, 10};
    return {key::control("frequency", 110, {1, 20000, "Hz"}, "The pitch at which its table is read."),
            key::control("x", 0.5, places, "Its centre, from the left; a path's NAME.x will do."),
            key::control("y", 0.5, places, "Its centre, from the bottom."),
            key::control("angle", 0, {-1e9, 1e9, "degrees"},
                         "0 reads to the right and 90 upwards; 45 is along the frame's diagonal."),
            key::control("length", 1, {0.001, 4}, "As a share of the frame."),
            key::control("gain", 0, {-120, 40, "dB"}, "Its level."),
            key::control("pan", 0, {-1, 1}, "Its place, from left to right.")};
  }

  Scanline(const Settings& settings, Patchbay& bay, const TableReader& reader, Phase phase)
      : reader_(reader),
        frequency_(settings, "frequency", bay),
        x_(settings, "x", bay),
        y_(settings, "y", bay),
        angle_(settings, "angle", bay),
        length_(settings, "length", bay),
        gain_(settings, "gain", bay),
        pan_(settings, "pan", bay),
        phase_(phase) {}

  std::pair<Point, Point> ends(Sample at) const {
    const auto reach = std::polar(length_.at(at) / 2, kTurn * angle_.at(at) / 360);
    const Point centre{x_.at(at), y_.at(at)};
    return {{centre.x - reach.real(), centre.y - reach.imag()}, {centre.x + reach.real(), centre.y + reach.imag()}};
  }

  void render(Block& block) {
    for (Sample at = block.start; at < block.end(); ++at) {
      if (at == start_ + count(speeds_)) start_stretch(at);
      const auto n = static_cast<int>(at - start_);
      const float now = new_.at(phase_);
      const float value =
          n < fade_ ? mix(old_.at(phase_), now, static_cast<float>(n + 1) / static_cast<float>(fade_)) : now;
      const float along = static_cast<float>(n) / static_cast<float>(speeds_.size());
      for (int c = 0; c < 2; ++c) block.channels[c][at - block.start] = value * mix(gains_[0][c], gains_[1][c], along);
      phase_ += static_cast<Phase>(static_cast<int64_t>(speeds_[n] * 0x1p63F)) << 1;
    }
  }

 private:
  // A new table is read at every change of frame, and between them often enough for a line that moves.
  void start_stretch(Sample at) {
    const Clock& clock = reader_.clock;
    const Sample until_change = clock.start(clock.frame_at(at) + 1) - at;
    const Sample longest = clock.rate() / 23;
    const Sample length = until_change > 0 ? until_change / ((until_change + longest - 1) / longest) : longest;
    start_ = at;
    fade_ = static_cast<int>(std::clamp<Sample>(reader_.crossfade, 1, length));
    speeds_.resize(length);
    frequency_.fill(at, speeds_);
    for (float& speed : speeds_) speed = std::min(speed / static_cast<float>(clock.rate()), 0.499F);

    // Both tables must be band-limited for this stretch's highest pitch.
    const double fastest = *std::ranges::max_element(speeds_);
    std::swap(old_, new_);
    if (fastest > fastest_ && !harmonics_.empty()) old_.build(harmonics_, fastest);
    const auto [from, to] = ends(at);
    harmonics_ = reader_.harmonics(from, to, at);
    new_.build(harmonics_, fastest_ = fastest);
    for (int end = 0; end < 2; ++end) {
      gains_[end] = pan_gains(static_cast<float>(pan_.at(at + end * length)));
      for (float& gain : gains_[end]) gain *= static_cast<float>(from_db(gain_.at(at + end * length)));
    }
  }

  const TableReader& reader_;
  Control frequency_;
  Control x_;
  Control y_;
  Control angle_;
  Control length_;
  Control gain_;
  Control pan_;

  Phase phase_;
  Sample start_ = 0;
  int fade_ = 1;
  double fastest_ = 0;
  std::vector<float> speeds_;
  std::array<std::array<float, 2>, 2> gains_{};  // at the stretch's start and end
  Harmonics harmonics_;
  Wavetable old_;
  Wavetable new_;
};

class Scanlines : public Instrument {
 public:
  Scanlines(const Settings& settings, Patchbay& bay) : reader_(settings, bay) {
    Random random = bay.random().fork(settings.name());
    for (const Settings& line : settings.tables("lines")) lines_.emplace_back(line, bay, reader_, random.bits());
    if (lines_.empty()) settings.fail("lines", "is empty; give at least one, like [{ frequency = 110 }]");
  }

  void render(Block& block) override {
    std::vector<Block> sounds(lines_.size(), Block(block.start, block.size()));
    parallel(count(lines_), [&](int i) { lines_[i].render(sounds[i]); });
    for (const Block& sound : sounds) block.add(sound);
  }

  bool has_marks() const override { return true; }

  std::vector<Mark> marks(Sample at) const override {
    std::vector<Mark> marks;
    for (const Scanline& line : lines_) {
      const auto [from, to] = line.ends(at);
      marks.push_back({reader_.frames.bars().to_frame(from), reader_.frames.bars().to_frame(to)});
    }
    return marks;
  }

 private:
  TableReader reader_;
  std::vector<Scanline> lines_;
};

}  // namespace

InstrumentKind scanline_kind() {
  return {{"scanline",
           "The pixels along each of several lines are the wavetable of an oscillator. Black to white is -1 to 1.",
           Keys{key::tables("lines", Scanline::keys(), "The scanlines.").required(),
                key::control(
                    "morph", 0, {-1e9, 1e9},
                    "Read colour in place of luma: 0 is red, 1 green, 2 blue and 3 red again, with blends between.")
                    .optional(),
                key::control("exponent", 1, {0.05, 20},
                             "The transfer function: above 1 smooths the dark parts, below 1 harshens them."),
                key::flag("palindrome", false, "Read each line there and back, so that its ends do not make an edge."),
                key::flag("remove_offset", true, "Subtract each table's mean."),
                key::number("background", 0, {0, 60, "s"},
                            "Subtract what the line showed over this long, so that only movement sounds; 0 is off."),
                key::number("threshold", 0.02, {0, 1}, "With background: the smallest change that sounds."),
                key::number("crossfade", 0.02, {0, 1, "s"}, "From one table to the next; at most a frame.")} +
               FramesNeed::keys(256)},
          construct<Scanlines>};
}

}  // namespace sonoreel
