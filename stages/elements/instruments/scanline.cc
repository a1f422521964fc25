// Scanline synthesis, after Ciciliani: the pixels along a line are the wavetable of an oscillator.
#include <numeric>

#include "stages/base/control.h"
#include "stages/base/flow.h"
#include "stages/dsp/wavetable.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/table_reader.h"
#include "stages/elements/needs.h"
#include "stages/elements/selector.h"

namespace sonoreel {
namespace {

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
            key::control("pan", 0, {-1, 1}, "Its place, from left to right."),
            Selector::time_key()};
  }

  Scanline(const Settings& settings, const Settings& layer, Patchbay& bay, const TableReader& reader, Phase phase)
      : reader_(reader),
        selector_(settings.has("time") ? settings : layer, bay),
        frequency_(settings, "frequency", bay),
        x_(settings, "x", bay),
        y_(settings, "y", bay),
        angle_(settings, "angle", bay),
        length_(settings, "length", bay),
        gain_(settings, "gain", bay),
        pan_(settings, "pan", bay),
        phase_(phase) {}

  std::vector<float> table(Sample at) const { return reader_.table(ends(at), selector_, at); }

  Ends ends(Sample at) const {
    const auto reach = std::polar(length_.at(at) / 2, kTurn * angle_.at(at) / 360);
    const Point centre{x_.at(at), y_.at(at)};
    return {{centre.x - reach.real(), centre.y - reach.imag()}, {centre.x + reach.real(), centre.y + reach.imag()}};
  }

  void render(Block& block) {
    if (speeds_.empty() && block.start > 0) skip_to(block.start);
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
  float speed_of(float hz) const { return std::min(hz / static_cast<float>(reader_.clock.rate()), 0.499F); }

  // Adds up the turns that it would have made on the way.
  void skip_to(Sample start) {
    constexpr Sample kStretch = Sample{16384} * Control::kStep;
    const auto speed_at = [&](Sample at) -> double { return speed_of(static_cast<float>(frequency_.at(at))); };
    std::vector<double> turns((start + kStretch - 1) / kStretch);
    parallel(count(turns), [&](int i) {
      double from = speed_at(i * kStretch);
      double sum = 0;
      for (Sample at = i * kStretch; at < std::min((i + 1) * kStretch, start); at += Control::kStep) {
        const double to = speed_at(at + Control::kStep);
        const auto samples = static_cast<double>(std::min<Sample>(Control::kStep, start - at));
        sum += samples * (from + (to - from) * (samples - 1) / (2 * Control::kStep));
        from = to;
      }
      turns[i] = sum;
    });
    for (const double part : turns) phase_ += to_phase(part);
    start_ = start;
  }

  // Whether either end moves by more than a pixel or so in that time.
  bool strays(Sample at, Sample length) const {
    const Ends first = ends(at);
    const auto apart = [&](Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y) > reader_.pixel; };
    return std::ranges::any_of(std::array{length * 3 / 8, length * 5 / 8, length}, [&](Sample later) {
      const Ends now = ends(at + later);
      return apart(now.first, first.first) || apart(now.second, first.second);
    });
  }

  // A new table is read at every change of frame, and between them often enough for a line that moves.
  void start_stretch(Sample at) {
    const Clock& clock = reader_.clock;
    const Sample until_change = clock.start(clock.frame_at(at) + 1) - at;
    const auto share_of = [&](Sample longest) {
      return until_change > 0 ? until_change / ((until_change + longest - 1) / longest) : longest;
    };
    Sample longest = clock.rate() / 23;
    while (longest > clock.rate() / 1000 && strays(at, share_of(longest))) longest /= 2;
    const Sample length = share_of(longest);
    start_ = at;
    // A line that moves fades all the while, to where it will be at the stretch's end.
    const bool moves = longest < clock.rate() / 23;
    fade_ = static_cast<int>(moves ? length : std::clamp<Sample>(reader_.crossfade, 1, length));
    speeds_.resize(length);
    frequency_.fill(at, speeds_);
    for (float& speed : speeds_) speed = speed_of(speed);

    // Both tables must be band-limited for this stretch's highest pitch.
    const double fastest = *std::ranges::max_element(speeds_);
    std::swap(old_, new_);
    if (fastest > fastest_ && !harmonics_.empty()) old_.build(harmonics_, fastest);
    harmonics_ = reader_.harmonics(faded_table(ends(moves ? at + length : at), at, moves ? length : 0));
    new_.build(harmonics_, fastest_ = fastest);
    for (int end = 0; end < 2; ++end) {
      gains_[end] = pan_gains(static_cast<float>(pan_.at(at + end * length)));
      for (float& gain : gains_[end]) gain *= static_cast<float>(from_db(gain_.at(at + end * length)));
    }
  }

  // Short stretches would rush the crossfade from one frame to the next, so each has its share of it in its table.
  std::vector<float> faded_table(const Ends& line, Sample at, Sample length) const {
    std::vector<float> values = reader_.table(line, selector_, at);
    const Clock& clock = reader_.clock;
    const int frame = clock.frame_at(at);
    const Sample fade = std::min(reader_.crossfade, clock.start(frame + 1) - clock.start(frame));
    const Sample since = at + length - clock.start(frame);
    if (length == 0 || frame == 0 || since >= fade) return values;
    const std::vector<float> before = reader_.table(line, selector_, clock.start(frame) - 1);
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = mix(before[i], values[i], static_cast<float>(Ratio{since, fade}.value()));
    return values;
  }

  const TableReader& reader_;
  Selector selector_;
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
    for (const Settings& line : settings.tables("lines"))
      lines_.emplace_back(line, settings, bay, reader_, random.bits());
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

  std::vector<std::vector<float>> tables(Sample at) const override {
    std::vector<std::vector<float>> all(lines_.size());
    std::ranges::transform(lines_, all.begin(), [&](const Scanline& line) { return line.table(at); });
    return all;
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
                key::number("crossfade", 0.02, {0, 1, "s"}, "From one table to the next; at most a frame."),
                Selector::time_key()} +
               FramesNeed::keys(256)},
          construct<Scanlines>};
}

}  // namespace sonoreel
