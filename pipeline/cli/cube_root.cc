// FFmpeg's AAC encoder spends a fifth of its time asking glibc for the cube roots of whole numbers below 8192. The
// program's own function is found first, and looks them up.
#include <array>
#include <cmath>

#ifdef __GLIBC__
extern "C" [[gnu::visibility("default")]] float cbrtf(float x) noexcept {
  constexpr int kKnown = 8192;
  static const auto roots = [] {
    std::array<float, kKnown> table{};
    for (int n = 0; n < kKnown; ++n) table[n] = static_cast<float>(std::cbrt(n));
    return table;
  }();
  const int n = x >= 1 && x < kKnown ? static_cast<int>(x) : 1;
  return static_cast<float>(n) == x ? roots[n] : static_cast<float>(std::cbrt(double{x}));
}
#endif
