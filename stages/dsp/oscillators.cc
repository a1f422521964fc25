#include "stages/dsp/oscillators.h"

#include <algorithm>

#include "stages/dsp/slow_tones.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stages/dsp/oscillators.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "stages/dsp/cosine-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sonoreel::HWY_NAMESPACE {

// Lanes hold consecutive samples. Rounding in a sweep's 32-bit bend grows with the square of the steps taken, so
// oscillators restart from double precision after this many.
constexpr int kSteps = 64;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(Reals()));
constexpr int kPiece = kSteps * kLanes;
// How many vectors are made at a time, and the samples in them.
constexpr int kAbreast = std::min(4, 32 / kLanes);
constexpr int kStride = kAbreast * kLanes;

// Which samples of a call are being made.
struct Piece {
  int first;
  int size;
  double per_sample;  // 1 over the length of the whole call
};

struct Sums {
  HWY_ALIGN float left[kPiece];
  HWY_ALIGN float right[kPiece];
};

// Rounds turns to a wrapping 32-bit angle: beside this constant, a double's last bit weighs 2^-32.
HWY_INLINE Angle angle_of(double turns) {
  const double shifted = turns + 0x1.8p20;
  int64_t bits = 0;
  hwy::CopyBytes<8>(&shifted, &bits);
  return hn::Set(Angles(), static_cast<int32_t>(bits));
}

HWY_INLINE Angle times(Angle a, Angle b) {
  const hn::RebindToUnsigned<Angles> bits;
  return hn::BitCast(Angles(), hn::Mul(hn::BitCast(bits, a), hn::BitCast(bits, b)));
}

class Oscillator {
 public:
  HWY_INLINE Oscillator(const Sweep& sweep, const Piece& piece) {
    const double bend = (sweep.to - sweep.from) * piece.per_sample;
    const double speed = sweep.from + bend * piece.first;
    const double start = to_turns(sweep.phase) + (sweep.from + speed) / 2 * piece.first;
    const Angle lane = hn::Iota(Angles(), 0);
    const Real real_lane = hn::Iota(Reals(), 0);
    const Real curve = hn::Mul(hn::Mul(real_lane, real_lane), hn::Set(Reals(), static_cast<float>(bend / 2)));
    const Real wrapped = hn::Mul(hn::Sub(curve, hn::Round(curve)), hn::Set(Reals(), 0x1.fffffep31F));
    angle_ = advance(advance(angle_of(start), times(lane, angle_of(speed))), hn::NearestInt(wrapped));
    step_ = advance(angle_of(kLanes * (speed + bend * kLanes / 2)), times(lane, angle_of(bend * kLanes)));
    bend_ = angle_of(bend * kLanes * kLanes);
  }

  HWY_INLINE Angle next() {
    const Angle now = angle_;
    angle_ = advance(angle_, step_);
    step_ = advance(step_, bend_);
    return now;
  }

 private:
  Angle angle_;
  Angle step_;
  Angle bend_;
};

class Ramp {
 public:
  HWY_INLINE Ramp(const Slope& slope, const Piece& piece) {
    const float per_sample = (slope.to - slope.from) * static_cast<float>(piece.per_sample);
    value_ = hn::MulAdd(hn::Iota(Reals(), static_cast<float>(piece.first)), hn::Set(Reals(), per_sample),
                        hn::Set(Reals(), slope.from));
    step_ = hn::Set(Reals(), per_sample * kLanes);
  }

  HWY_INLINE Real next() {
    const Real now = value_;
    value_ = hn::Add(value_, step_);
    return now;
  }

 private:
  Real value_;
  Real step_;
};

// Calls `use(cosine, sample)` for each vector of the piece, with the cosine of `turns(oscillator's turns, sample)`.
template <class Turns, class Use>
HWY_INLINE void oscillate(const Sweep& sweep, const Piece& piece, Turns turns, Use use) {
  Oscillator oscillator(sweep, piece);
  const int size = piece.size;
  for (int n = 0; n < size; n += kStride) {
    Real values[kAbreast];
    for (int i = 0; i < kAbreast; ++i) values[i] = turns(turns_of(oscillator.next()), n + i * kLanes);
    take_cosines(values);
    for (int i = 0; i < kAbreast; ++i) use(values[i], n + i * kLanes);
  }
}

struct Unmodulated {
  HWY_INLINE Real operator()(Real turns, int /*sample*/) const { return turns; }
};

// Adds the tone under its two amplitude ramps.
template <class Turns>
HWY_INLINE void add_tone(const Tone& tone, const Piece& piece, Sums& sums, Turns turns) {
  const Reals d;
  Ramp left(tone.left, piece);
  Ramp right(tone.right, piece);
  oscillate(tone.sweep, piece, turns, [&](Real value, int n) HWY_ATTR {
    hn::Store(hn::MulAdd(value, left.next(), hn::Load(d, sums.left + n)), d, sums.left + n);
    hn::Store(hn::MulAdd(value, right.next(), hn::Load(d, sums.right + n)), d, sums.right + n);
  });
}

template <class Fill>
HWY_INLINE void in_pieces(Block& out, int offset, int size, Fill fill) {
  for (int first = 0; first < size; first += kPiece) {
    const Piece piece{first, std::min(kPiece, size - first), 1.0 / size};
    Sums sums;
    const int padded = (piece.size + kStride - 1) / kStride * kStride;
    std::fill_n(sums.left, padded, 0);
    std::fill_n(sums.right, padded, 0);
    fill(piece, sums);
    float* left = out.left() + offset + first;
    float* right = out.right() + offset + first;
    for (int n = 0; n < piece.size; ++n) left[n] += sums.left[n];
    for (int n = 0; n < piece.size; ++n) right[n] += sums.right[n];
  }
}

void plain_tones(std::span<const Tone> tones, Block& out, int offset, int size) {
  in_pieces(out, offset, size, [&](const Piece& piece, Sums& sums) HWY_ATTR {
    for (const Tone& tone : tones) add_tone(tone, piece, sums, Unmodulated());
  });
}

HWY_INLINE void modulating_wave(std::span<const Modulator> modulators, const Piece& piece, float* wave) {
  const Reals d;
  for (const Modulator& modulator : modulators) {
    const bool first = &modulator == modulators.data();
    if (!first && modulator.level.from == 0 && modulator.level.to == 0) continue;
    const auto add = [&](auto level) HWY_ATTR {
      oscillate(modulator.sweep, piece, Unmodulated(), [&](Real value, int n) HWY_ATTR {
        hn::Store(hn::MulAdd(value, level(), first ? hn::Zero(d) : hn::Load(d, wave + n)), d, wave + n);
      });
    };
    if (modulator.level.from == modulator.level.to) {
      add([steady = modulator.level.from]() HWY_ATTR { return hn::Set(Reals(), steady); });
    } else {
      Ramp level(modulator.level, piece);
      add([&]() HWY_ATTR { return level.next(); });
    }
  }
}

void modulated_tones(std::span<const Tone> tones, int tones_per_voice, std::span<const Modulator> modulators,
                     Block& out, int offset, int size) {
  const size_t voices = tones.size() / tones_per_voice;
  const size_t share = modulators.size() / voices;
  in_pieces(out, offset, size, [&](const Piece& piece, Sums& sums) HWY_ATTR {
    HWY_ALIGN float wave[kPiece];
    for (size_t voice = 0; voice < voices; ++voice) {
      modulating_wave(modulators.subspan(voice * share, share), piece, wave);
      for (const Tone& tone : tones.subspan(voice * tones_per_voice, tones_per_voice)) {
        Ramp depth(tone.depth, piece);
        add_tone(tone, piece, sums, [&](Real own, int n) HWY_ATTR {
          const Real turns = hn::MulAdd(depth.next(), hn::Load(Reals(), wave + n), own);
          return hn::Sub(turns, hn::Round(turns));
        });
      }
    }
  });
}

}  // namespace sonoreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sonoreel {
namespace {

HWY_EXPORT(plain_tones);
HWY_EXPORT(modulated_tones);

void play(std::span<const Tone> tones, int tones_per_voice, std::span<const Modulator> modulators, Block& out,
          int offset, int size) {
  if (tones.empty()) return;
  if (modulators.empty()) return HWY_DYNAMIC_DISPATCH(plain_tones)(tones, out, offset, size);
  HWY_DYNAMIC_DISPATCH(modulated_tones)(tones, tones_per_voice, modulators, out, offset, size);
}

}  // namespace

void add_tones(std::span<const Tone> tones, Block& out, int offset, int size) {
  add_modulated_tones(tones, 1, {}, out, offset, size);
}

void add_modulated_tones(std::span<const Tone> tones, int tones_per_voice, std::span<const Modulator> modulators,
                         Block& out, int offset, int size) {
  if (!SlowTones::pays(tones.size(), size)) return play(tones, tones_per_voice, modulators, out, offset, size);
  thread_local SlowTones slow;
  thread_local std::vector<Tone> fast;
  thread_local std::vector<Modulator> fast_modulators;
  slow.start(size);
  fast.clear();
  fast_modulators.clear();
  const size_t voices = tones.size() / tones_per_voice;
  const size_t share = modulators.size() / voices;
  for (size_t i = 0; i < voices; ++i) {
    const auto voice = tones.subspan(i * tones_per_voice, tones_per_voice);
    const auto wave = modulators.subspan(i * share, share);
    if (slow.take(voice, wave)) continue;
    fast.insert(fast.end(), voice.begin(), voice.end());
    fast_modulators.insert(fast_modulators.end(), wave.begin(), wave.end());
  }
  if (!SlowTones::pays(slow.tones.size(), size)) return play(tones, tones_per_voice, modulators, out, offset, size);
  play(fast, tones_per_voice, fast_modulators, out, offset, size);
  play(slow.tones, tones_per_voice, slow.modulators, slow.sum(), 0, slow.sum().size());
  slow.finish(out, offset);
}

}  // namespace sonoreel
#endif
