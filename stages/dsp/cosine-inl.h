// Included once for each Highway target, so it has that library's toggling guard.
#if defined(SONOREEL_COSINE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONOREEL_COSINE_INL_H
#undef SONOREEL_COSINE_INL_H
#else
#define SONOREEL_COSINE_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sonoreel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Reals = hn::CappedTag<float, 16>;
using Angles = hn::RebindToSigned<Reals>;  // in 2^-32 of a turn, wrapping
using Real = hn::Vec<Reals>;
using Angle = hn::Vec<Angles>;

// Through unsigned lanes, for which wrapping is defined on the scalar target too.
HWY_INLINE Angle advance(Angle angle, Angle step) {
  const hn::RebindToUnsigned<Angles> bits;
  return hn::BitCast(Angles(), hn::Add(hn::BitCast(bits, angle), hn::BitCast(bits, step)));
}

// Replaces each x, from -0.5 to 0.5, with cos(2 pi x), by a minimax polynomial in x squared. The error is below 2e-6.
// Every step waits for the one before, so several vectors take their steps abreast, which keeps the multipliers busy.
template <int kCount>
HWY_INLINE void take_cosines(Real (&turns)[kCount]) {
  const Reals d;
  Real squares[kCount];
  for (int i = 0; i < kCount; ++i) squares[i] = hn::Mul(turns[i], turns[i]), turns[i] = hn::Set(d, -21.0767822F);
  const auto step = [&](float coefficient) HWY_ATTR {
    for (int i = 0; i < kCount; ++i) turns[i] = hn::MulAdd(turns[i], squares[i], hn::Set(d, coefficient));
  };
  step(58.7940393F);
  step(-85.2723973F);
  step(64.9287267F);
  step(-19.7389825F);
  step(0.999999222F);
}

HWY_INLINE Real turns_of(Angle angle) { return hn::Mul(hn::ConvertTo(Reals(), angle), hn::Set(Reals(), 0x1p-32F)); }

HWY_INLINE Real cosine(Angle angle) {
  Real value[] = {turns_of(angle)};
  take_cosines(value);
  return value[0];
}

}  // namespace sonoreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
