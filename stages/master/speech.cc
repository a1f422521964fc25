#include "stages/master/speech.h"

#include <bit>
#include <numeric>

#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/dsp/fft.h"

namespace sonoreel {
namespace {

constexpr int kFramesPerSecond = 50;
constexpr int kGroup = 8;       // frames, over which the noise is averaged
constexpr int kNoiseReach = 5;  // groups either side, of which the quietest is the noise
constexpr int kBins = 172;      // to about 4 kHz
constexpr int kLags = 512;

// What one frame of sound is like, once the steady noise is taken out.
struct Instant {
  float level = 0;   // dB, in the speech band
  float voiced = 0;  // from 0 to 1
  float pitch = 0;   // the logarithm of its period
  float low = 0;     // from 0 to 1, by its power below 1 kHz, where birds have none
};

using Powers = std::array<float, kBins>;

class Listener {
 public:
  explicit Listener(int sample_rate)
      : hop_(sample_rate / kFramesPerSecond),
        size_(static_cast<int>(std::bit_ceil(static_cast<unsigned>(sample_rate / 30)))),
        window_(size_) {
    for (int n = 0; n < size_; ++n)
      window_[n] = static_cast<float>(square(std::sin(kPi * n / size_))) * 2048 / static_cast<float>(2 * size_);
  }

  // `first` is a whole number of groups.
  void listen(const SoundSource& sound, int first, std::span<Instant> instants) const {
    const int margin = kNoiseReach * kGroup;
    const int groups = (count(instants) + kGroup - 1) / kGroup + 2 * kNoiseReach;
    const std::vector<Powers> powers = spectra(sound, first - margin, groups * kGroup);
    std::vector<Powers> means(groups);
    for (int frame = 0; frame < count(powers); ++frame) {
      for (int k = 0; k < kBins; ++k) means[frame / kGroup][k] += powers[frame][k] / kGroup;
    }
    Powers noise{};
    for (int frame = 0; frame < count(instants); ++frame) {
      if (frame % kGroup == 0) noise = floor_of(std::span(means).subspan(frame / kGroup, 2 * kNoiseReach + 1));
      instants[frame] = describe_frame(powers[frame + margin], noise);
    }
  }

 private:
  // Two frames share each transform, as its real and imaginary parts.
  std::vector<Powers> spectra(const SoundSource& sound, int first, int frames) const {
    Block block(Sample{first} * hop_ + hop_ / 2 - size_ / 2, frames * hop_ + size_);
    sound(block);
    std::vector<float>& mono = block.channels[0];
    std::ranges::transform(mono, block.channels[1], mono.begin(), std::plus());
    std::vector<Powers> powers(frames);
    Spectrum in(size_);
    Spectrum out(size_);
    for (int frame = 0; frame < frames; frame += 2) {
      const float* samples = &mono[frame * hop_];
      for (int n = 0; n < size_; ++n) in[n] = {window_[n] * samples[n], window_[n] * samples[n + hop_]};
      forward_fft(in, out);
      for (int k = 0; k < kBins; ++k) {
        const std::complex<float> mirrored = std::conj(out[(size_ - k) % size_]);
        powers[frame][k] = std::norm(out[k] + mirrored) / 4 + 1e-7F;
        powers[frame + 1][k] = std::norm(out[k] - mirrored) / 4 + 1e-7F;
      }
    }
    return powers;
  }

  static Powers floor_of(std::span<const Powers> means) {
    // The least of several means lies well under the noise's own.
    constexpr float kBias = 2.2F;
    Powers noise;
    noise.fill(INFINITY);
    for (const Powers& mean : means) {
      for (int k = 0; k < kBins; ++k) noise[k] = std::min(noise[k], kBias * mean[k]);
    }
    return noise;
  }

  static Instant describe_frame(const Powers& powers, const Powers& noise) {
    Powers excess{};
    for (int k = 3; k < kBins; ++k) excess[k] = std::max(powers[k] - noise[k], 0.F);
    const auto sum = [](const Powers& bins, int from, int until) {
      return std::reduce(&bins[from], &bins[until - 1] + 1);
    };
    const float above = sum(excess, 9, 150);
    const float under = sum(noise, 9, 150);
    Instant instant{10 * std::log10(above + under)};
    const auto active = static_cast<float>(ramp(10 * std::log10(above / under + 0.1), 0, 6));
    if (active == 0) return instant;
    instant.low = std::min(1.F, sum(excess, 0, 43) / (0.4F * sum(excess, 0, kBins)));

    // The harmonics below 2 kHz are a ripple on the spectrum, whose transform peaks at their period.
    constexpr int kHarmonicBins = 86;
    constexpr int kSmoothing = 7;
    std::array<float, kHarmonicBins + 4 * kSmoothing> padded{};
    float* magnitudes = &padded[kSmoothing];
    for (int k = 0; k < kHarmonicBins; ++k) magnitudes[k] = std::sqrt(excess[k]);
    thread_local Spectrum ripple(kLags);
    thread_local Spectrum lags(kLags);
    std::ranges::fill(ripple, 0);
    for (int k = 0; k < kHarmonicBins + kSmoothing; ++k)
      ripple[k] = magnitudes[k] -
                  std::reduce(magnitudes + k - kSmoothing, magnitudes + k + kSmoothing + 1) / (2 * kSmoothing + 1);
    inverse_fft(ripple, lags);
    // From 75 to 430 Hz.
    const auto peak =
        std::max_element(lags.begin() + 28, lags.begin() + 160, [](auto a, auto b) { return a.real() < b.real(); });
    const float curvature = std::min(peak[-1].real() - 2 * peak->real() + peak[1].real(), -1e-12F);
    instant.pitch = std::log(static_cast<float>(peak - lags.begin()) +
                             std::clamp((peak[-1].real() - peak[1].real()) / (2 * curvature), -0.5F, 0.5F));
    instant.voiced = active * static_cast<float>(
                                  ramp(peak->real() / (std::reduce(padded.begin(), padded.end()) + 1e-12F), 0.2, 0.4));
    return instant;
  }

  int hop_;
  int size_;
  std::vector<float> window_;
};

std::vector<float> mean_within(const std::vector<float>& values, int reach) {
  std::vector<float> means(values.size());
  const auto at = [&](int i) { return values[std::clamp(i, 0, count(values) - 1)]; };
  double sum = (2.0 * reach + 1) * at(0);
  for (int i = -reach; i < count(values); ++i) {
    sum += at(i + reach) - at(i - reach - 1);
    if (i >= 0) means[i] = static_cast<float>(sum / (2 * reach + 1));
  }
  return means;
}

// The log odds that each frame is speech, from the second around it. Speech has a pitch that glides, where music's
// holds, and a level that moves with its syllables. The weights are a logistic regression's; docs/speech.md has its
// data.
std::vector<float> odds_of_speech(const std::vector<Instant>& instants) {
  const int frames = count(instants);
  std::vector<float> levels(frames), voiced(frames), moving(frames + 1), steady(frames), gliding(frames),
      syllabic(frames);
  for (int i = 0; i < frames; ++i) {
    const Instant& before = instants[std::max(i - 1, 0)];
    const float both = std::min(instants[i].voiced, before.voiced);
    const float step = std::abs(instants[i].pitch - before.pitch);
    levels[i] = instants[i].level;
    voiced[i] = instants[i].voiced;
    moving[i] = step < 0.13F ? both * static_cast<float>(ramp(step, 0.003, 0.008)) : 0;
    steady[i] = step < 0.003F ? both : 0;
  }
  const std::vector<float> quick = mean_within(levels, 1);
  const std::vector<float> slow = mean_within(levels, 8);
  for (int i = 0; i < frames; ++i) {
    gliding[i] = instants[i].low * std::min(moving[i], std::max(moving[std::max(i - 1, 0)], moving[i + 1]));
    syllabic[i] = std::min(std::abs(quick[i] - slow[i]) / 6, 1.F);
  }
  for (std::vector<float>* trait : {&gliding, &steady, &syllabic, &voiced})
    *trait = mean_within(*trait, kFramesPerSecond / 2);
  const auto root = [](float mean) { return std::sqrt(std::max(mean, 0.F)); };
  std::vector<float> odds(frames);
  for (int i = 0; i < frames; ++i)
    odds[i] = -6.1F + 4.9F * root(gliding[i]) - 7.1F * steady[i] + 7.2F * root(syllabic[i]) + 2.5F * voiced[i];
  return odds;
}

}  // namespace

std::vector<Span> find_speech(const SoundSource& sound, const Clock& clock, const Watch& watch) {
  constexpr int kStretch = 128 * kGroup;
  constexpr float kPossible = -1.3F;
  constexpr float kLikely = 0.8F;
  constexpr int kLongestPause = kFramesPerSecond * 3 / 5;
  constexpr int kFewestLikely = kFramesPerSecond / 5;
  const Sample hop = clock.rate() / kFramesPerSecond;
  std::vector<Instant> instants((clock.length() + hop - 1) / hop);
  const Listener listener(clock.rate());
  parallel((count(instants) + kStretch - 1) / kStretch, [&](int i) {
    watch.stop_if_cancelled();
    listener.listen(sound, i * kStretch,
                    std::span(instants).subspan(i * kStretch, std::min(kStretch, count(instants) - i * kStretch)));
  });

  const std::vector<float> odds = odds_of_speech(instants);
  std::vector<Span> speech;
  for (int first = 0, end = 0; first < count(odds); first = std::max(end, first + 1)) {
    // From the first voiced frame of a run to its last, with room for the consonants around them.
    Span voice{INT64_MAX, 0};
    int likely = 0;
    for (int i = first, last = first; odds[first] > kPossible && i < std::min(count(odds), last + kLongestPause); ++i) {
      if (odds[i] <= kPossible) continue;
      end = (last = i) + 1;
      likely += odds[i] > kLikely ? 1 : 0;
      if (instants[i].voiced > 0.3F) voice = {std::min(voice.start, (i - 7) * hop), (i + 11) * hop};
    }
    if (likely >= kFewestLikely && !voice.is_empty()) speech.push_back(voice.within({0, clock.length()}));
  }
  return speech;
}

}  // namespace sonoreel
