// Lesbros's trajectories (4.2): a point moves over the frames, and what it reads is the sound, or steers it.
#include "stages/base/control.h"
#include "stages/base/flow.h"
#include "stages/compose/take.h"
#include "stages/dsp/decimator.h"
#include "stages/dsp/tone_filter.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/line_bank.h"
#include "stages/elements/paths/path.h"

namespace sonoreel {
namespace {

class Trajectory : public Instrument {
 public:
  Trajectory(const Settings& settings, Patchbay& bay)
      : clock(bay.clock()), path(bay.path(settings, "path")), frames(path.frames(bay)) {}

  bool has_marks() const override { return true; }

  // Where the point has lately been: a few turns of a fast one, or two seconds of a slow one.
  std::vector<Mark> marks(Sample at) const override {
    const auto distance = [](Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); };
    Sample step = clock.rate() / 100;
    while (step > 1 && std::max(distance(path.at(at), path.at(at + step)),
                                distance(path.at(at), path.at(at + step * 5 / 8))) > 0.03)
      step /= 2;
    std::vector<Mark> marks(1);
    for (Sample sample = at, first = std::max<Sample>(0, at - 200 * step); sample >= first; sample -= step) {
      const Point point = frames.bars().to_frame(path.at(sample));
      if (!marks.back().empty() && distance(point, marks.back().back()) > 0.2) marks.emplace_back();
      marks.back().push_back(point);
    }
    const Point now = marks[0][0];
    marks.push_back({{now.x - 0.008, now.y},
                     {now.x, now.y + 0.014},
                     {now.x + 0.008, now.y},
                     {now.x, now.y - 0.014},
                     {now.x - 0.008, now.y}});
    return marks;
  }

 protected:
  const Clock& clock;
  const Path& path;
  const FrameStore& frames;
};

// Each sample is the picture at the point, in the frame shown at that sample.
class TrajectoryWave : public Trajectory {
 public:
  TrajectoryWave(const Settings& settings, Patchbay& bay)
      : Trajectory(settings, bay),
        reading_(settings.choice<PointReading>("read")),
        removes_offset_(settings.flag("remove_offset")),
        is_band_limited_(settings.flag("band_limit")) {}

  void render(Block& block) override {
    constexpr int kRun = 2048;
    const std::span<float> values = block.channels[0];
    parallel((block.size() + kRun - 1) / kRun, [&](int run) {
      const std::span<float> part = values.subspan(size_t{1} * run * kRun, std::min(kRun, block.size() - run * kRun));
      is_band_limited_ ? read_between_samples(block.start + Sample{run} * kRun, part)
                       : read_samples(block.start + Sample{run} * kRun, part);
    });
    // Starting from the first value spares the filter a thump.
    if (!first_) first_ = removes_offset_ && !values.empty() ? values[0] : 0;
    for (float& value : values) value = pan_gains(0)[0] * (value - *first_);
    block.channels[1] = block.channels[0];
    if (removes_offset_) offset_filter_.process(block, 0, block.size(), 10.0 / clock.rate());
  }

 private:
  // Holds on to a frame for as long as it is asked for.
  struct Held {
    const FrameStore& frames;
    int index = -1;
    std::shared_ptr<const Raster> raster = nullptr;

    const Raster& operator[](int wanted) {
      if (wanted != index) raster = frames.frame(index = wanted);
      return *raster;
    }
  };

  void read_samples(Sample start, std::span<float> out) const {
    Held shown{frames};
    for (Sample at = start; at < start + count(out); ++at)
      out[at - start] = static_cast<float>(2 * read_point(reading_, path.at(at), shown[path.frame_at(at)]) - 1);
  }

  // How many points a sample keep them a small part of a pixel apart, where the path is at its fastest.
  int points_for(Span span, const Raster& frame) const {
    constexpr int kFewest = 32;
    constexpr int kMost = 256;
    constexpr double kToAPixel = 6;
    constexpr int kProbeStep = 61;  // samples; a prime, so as to meet all sides of an orbit
    const auto pixels = [&](Point a, Point b) {
      return std::hypot((a.x - b.x) * frame.width, (a.y - b.y) * frame.height);
    };
    double fastest = 0;
    for (Sample at = span.start; at < span.end; at += kProbeStep) {
      // The lesser of two steps, since a jump is no speed.
      const Point point = path.at(at);
      fastest = std::max(fastest, std::min(pixels(path.at(at - 1), point), pixels(point, path.at(at + 1))));
    }
    int points = kFewest;
    while (points < kMost && points < kToAPixel * fastest) points *= 2;
    return points;
  }

  // The picture is also faded from frame to frame, between stops that lie a little closer than frames do.
  void read_between_samples(Sample start, std::span<float> out) const {
    const Sample stop = clock.rate() / 125;
    Held earlier{frames};
    Held later{frames};
    std::vector<Point> points(points_for({start, start + count(out)}, earlier[path.frame_at(start)]));
    std::vector<float> values;
    values.reserve((out.size() + size_t{2} * Decimator::kMargin) * points.size());
    for (Sample at = start - Decimator::kMargin; at < start + count(out) + Decimator::kMargin; ++at) {
      const Sample since = wrap(at, static_cast<int>(stop));
      const Raster& from = earlier[path.frame_at(at - since)];
      const Raster& to = later[path.frame_at(at - since + stop)];
      const double share = earlier.index == later.index ? 0 : square(std::sin(kPi / 2 * Ratio{since, stop}.value()));
      path.trace(at, points);
      for (const Point& point : points) {
        const double value = read_point(reading_, point, from);
        values.push_back(
            static_cast<float>(2 * (share == 0 ? value : mix(value, read_point(reading_, point, to), share)) - 1));
      }
    }
    Decimator(count(points)).run(values, out);
  }

  PointReading reading_;
  bool removes_offset_;
  bool is_band_limited_;
  std::optional<float> first_;
  ToneFilter offset_filter_{ToneFilter::Pass::kHigh};
};

// An oscillator whose pitch, level and place are read at the point.
class TrajectoryTone : public Trajectory {
 public:
  TrajectoryTone(const Settings& settings, Patchbay& bay)
      : Trajectory(settings, bay),
        pitch_from_(reading_of(settings, "pitch_from")),
        level_from_(reading_of(settings, "level_from")),
        pan_from_(reading_of(settings, "pan_from")),
        snap_(settings.choice<Snap>("snap")),
        take_(snap_ >= Snap::kKey ? &bay.take() : nullptr),
        low_(settings, "low", bay),
        high_(settings, "high", bay),
        glide_(settings, "glide", bay),
        fm_index_(settings, "fm_index", bay),
        fm_ratio_(settings, "fm_ratio", bay),
        bank_({.phases = {0},
               .waveform = read_waveform(settings),
               .modulator = settings.has("fm_index") ? Waveform{{1, 1, to_phase(-0.25)}} : Waveform()},
              [this](Moment& moment) { return fill(moment); }) {}

  void render(Block& block) override { bank_.render(block); }

 private:
  enum class Snap { kNone, kSemitone, kKey, kChord };
  using Source = std::optional<PointReading>;

  static Source reading_of(const Settings& settings, const char* key) {
    return settings.word(key) == "none" ? Source() : settings.choice<PointReading>(key);
  }

  double snapped(double note, Sample at) const {
    if (snap_ == Snap::kNone || snap_ == Snap::kSemitone) return snap_ == Snap::kNone ? note : std::round(note);
    const ChordSpan& span = take_->chord_at(at);
    return (snap_ == Snap::kKey ? span.key.scale() : span.chord).nearest_note(note);
  }

  bool fill(Moment& moment) {
    const Sample at = moment.at = next_;
    const int index = clock.frame_at(at);
    const auto frame = frames.frame(path.frame_at(at));
    const Point point = path.at(at);
    const auto read = [&](const Source& source, double otherwise) {
      return source ? unit(read_point(*source, point, *frame)) : otherwise;
    };

    const double note = snapped(mix(hz_note(low_.at(at)), hz_note(high_.at(at)), read(pitch_from_, 0)), at);
    const double glide = glide_.at(at);
    const double share = at == 0 || glide == 0 ? 1 : -std::expm1(-clock.seconds(at - last_) / glide);
    note_ = mix(note_, note, share);
    level_ = mix(level_, read(level_from_, 1), share);
    pan_ = mix(pan_, 2 * read(pan_from_, 0.5) - 1, share);

    const auto [left, right] = pan_gains(static_cast<float>(pan_));
    moment.left[0] = left * static_cast<float>(level_);
    moment.right[0] = right * static_cast<float>(level_);
    moment.speed[0] = note_hz(note_) / clock.rate();
    if (!moment.index.empty()) {
      moment.index[0] = static_cast<float>(fm_index_.at(at));
      moment.modulator_speed[0] = moment.speed[0] * fm_ratio_.at(at);
    }
    // A stop on both sides of every change of frame, so that no sample mixes two.
    last_ = at;
    next_ = at + Control::kStep;
    if (const Sample change = clock.start(index + 1); change > at)
      next_ = std::min(next_, std::max(change - 1, at + 1));
    return true;
  }

  Source pitch_from_;
  Source level_from_;
  Source pan_from_;
  Snap snap_;
  const Take* take_;
  Control low_;
  Control high_;
  Control glide_;
  Control fm_index_;
  Control fm_ratio_;
  LineBank bank_;
  Sample last_ = 0;
  Sample next_ = 0;
  double note_ = 0;
  double level_ = 0;
  double pan_ = 0;
};

Key source_key(std::string name, std::string fallback, std::string help) {
  auto choices = point_reading_names();
  choices.emplace_back("none");
  return key::choice(std::move(name), choices, std::move(help)).by_default(std::move(fallback));
}

}  // namespace

InstrumentKind trajectory_kind() {
  const Range audible{1, 20000, "Hz"};
  return {{"trajectory", "A point moves over the frames. What it reads steers a tone, or is itself the waveform.",
           Keys{key::text("path", "a path name", "Where the point goes.").required(),
                key::choice("mode", {"tone", "waveform"}, "For a waveform, give the path an audio rate."),
                key::choice("read", point_reading_names(), "Waveform: what each sample is, with 0 to 1 as -1 to 1."),
                key::flag("remove_offset", true, "Waveform: take away everything below 10 Hz."),
                key::flag("band_limit", false,
                          "Waveform: read between the samples and fade between frames, against aliasing and clicks."),
                source_key("pitch_from", "luma", "Tone: what moves the pitch from low to high."),
                source_key("level_from", "luma", "Tone: what sets the level."),
                source_key("pan_from", "x", "Tone: what places it from left to right."),
                key::control("low", 110, audible, "Tone: the pitch for a reading of 0."),
                key::control("high", 880, audible, "Tone: the pitch for a reading of 1."),
                key::choice("snap", {"none", "semitone", "key", "chord"},
                            "Tone: round the pitch; key and chord are the composer's."),
                key::control("glide", 0.005, {0, 60, "s"}, "Tone: how slowly it follows what is read."),
                key::control("fm_index", 0, {0, 1000}, "Tone: the index of frequency modulation."),
                key::control("fm_ratio", 1, {0, 1000}, "Tone: the modulator's frequency over the carrier's.")} +
               waveform_keys()},
          [](const Settings& settings, Patchbay& bay) -> std::unique_ptr<Instrument> {
            if (settings.word("mode") == "tone") return std::make_unique<TrajectoryTone>(settings, bay);
            return std::make_unique<TrajectoryWave>(settings, bay);
          }};
}

}  // namespace sonoreel
