#include "stages/dsp/fft.h"

extern "C" {
#include <libavutil/tx.h>
}

#include <map>

namespace sonoreel {
namespace {

void transform(Spectrum& in, Spectrum& out, bool inverse) {
  thread_local std::map<std::pair<int, bool>, Fft> plans;
  const int size = static_cast<int>(in.size());
  out.resize(in.size());
  plans.try_emplace({size, inverse}, size, inverse).first->second.run(in, out);
}

}  // namespace

Fft::Fft(int size, bool inverse) {
  const float scale = 1;
  if (av_tx_init(&context_, &transform_, AV_TX_FLOAT_FFT, inverse ? 1 : 0, size, &scale, 0) < 0) throw std::bad_alloc();
}

Fft::~Fft() { av_tx_uninit(&context_); }

void forward_fft(Spectrum& in, Spectrum& out) { transform(in, out, false); }
void inverse_fft(Spectrum& in, Spectrum& out) { transform(in, out, true); }

}  // namespace sonoreel
