#pragma once

#include <complex>
#include <cstddef>
#include <new>
#include <vector>

struct AVTXContext;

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

// An unscaled complex transform of a power-of-two size. Running it allocates nothing.
class Fft {
 public:
  Fft(int size, bool inverse);
  Fft(const Fft&) = delete;
  Fft& operator=(const Fft&) = delete;
  ~Fft();

  // Both have its size. `in` is scratch afterwards.
  void run(Spectrum& in, Spectrum& out) { transform_(context_, out.data(), in.data(), sizeof(in[0])); }

 private:
  AVTXContext* context_ = nullptr;
  void (*transform_)(AVTXContext*, void*, void*, ptrdiff_t) = nullptr;
};

// The same for any size, with plans that are kept per thread.
void forward_fft(Spectrum& in, Spectrum& out);
void inverse_fft(Spectrum& in, Spectrum& out);

}  // namespace sonoreel
