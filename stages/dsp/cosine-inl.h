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

// cos(2 pi x) for x from -0.5 to 0.5, by a minimax polynomial in x squared. The error is below 2e-6.
HWY_INLINE Real cosine_of_turns(Real x) {
  const Reals d;
  const Real z = hn::Mul(x, x);
  Real sum = hn::MulAdd(hn::Set(d, -21.0767822F), z, hn::Set(d, 58.7940393F));
  sum = hn::MulAdd(sum, z, hn::Set(d, -85.2723973F));
  sum = hn::MulAdd(sum, z, hn::Set(d, 64.9287267F));
  sum = hn::MulAdd(sum, z, hn::Set(d, -19.7389825F));
  return hn::MulAdd(sum, z, hn::Set(d, 0.999999222F));
}

HWY_INLINE Real turns_of(Angle angle) { return hn::Mul(hn::ConvertTo(Reals(), angle), hn::Set(Reals(), 0x1p-32F)); }

HWY_INLINE Real cosine(Angle angle) { return cosine_of_turns(turns_of(angle)); }

}  // namespace sonoreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
