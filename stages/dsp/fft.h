#pragma once

#include <complex>
#include <cstddef>
#include <new>
#include <vector>

namespace sonoreel {

// Aligns a vector's storage for the widest vector unit.
template <class T>
struct Aligned {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  Aligned() = default;
  template <class U>
  explicit Aligned(const Aligned<U>& /*other*/) {}
  T* allocate(size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kAlignment)); }
  void deallocate(T* memory, size_t /*count*/) { ::operator delete(memory, kAlignment); }
  bool operator==(const Aligned& /*other*/) const { return true; }
};

using Floats = std::vector<float, Aligned<float>>;
using Spectrum = std::vector<std::complex<float>, Aligned<std::complex<float>>>;

// Unscaled complex transforms of a power-of-two size. `in` is scratch afterwards. Plans are kept per thread.
void forward_fft(Spectrum& in, Spectrum& out);
void inverse_fft(Spectrum& in, Spectrum& out);

}  // namespace sonoreel
