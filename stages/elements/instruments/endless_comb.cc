// The endless glissando as a signal processor: each layer is a comb filter tuned to its pitch.
#include <bit>

#include "stages/base/flow.h"
#include "stages/base/pitch.h"
#include "stages/dsp/oscillators.h"
#include "stages/dsp/tone_filter.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/spiral.h"
#include "stages/elements/needs.h"

namespace sonoreel {
namespace {

// A feedback delay whose length may move, read by cubic interpolation.
class Comb {
 public:
  explicit Comb(int longest) : ring_(std::bit_ceil(longest + 4U)) {}

  float step(float in, float delay, float feedback) {
    const auto whole = static_cast<size_t>(delay);
    const float x = delay - static_cast<float>(whole);
    const auto back = [&](size_t samples) { return ring_[(head_ - samples) & (ring_.size() - 1)]; };
    const float a = back(whole - 1), b = back(whole), c = back(whole + 1), d = back(whole + 2);
    const float out = b + 0.5F * x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)));
    const float fed = in + feedback * out;
    ring_[head_++ & (ring_.size() - 1)] = std::abs(fed) < 1e-15F ? 0 : std::clamp(fed, -1e4F, 1e4F);
    return out;
  }

 private:
  std::vector<float> ring_;
  size_t head_ = 0;
};

class EndlessComb : public Instrument {
 public:
  EndlessComb(const Settings& settings, Patchbay& bay)
      : clock_(bay.clock()),
        spiral_(settings, bay),
        climb_(Control(settings, "speed", bay), clock_),
        feedback_(settings, "feedback", bay),
        dust_(settings, "dust", bay),
        random_(bay.random().fork(settings.name())) {
    if (settings.has("input") && settings.has("sound")) settings.fail("input", "give either this or sound");
    if (settings.has("input")) {
      input_ = bay.instrument(settings.text("input"), settings, "input");
    } else if (!settings.has("dust") || settings.has("sound")) {
      sound_ = settings.parsed(
          "sound", [&] { return bay.supplies().give(SoundNeed{settings.has("sound") ? settings.file("sound") : ""}); });
    }
    has_dust_ = settings.has("dust") || (!input_ && sound_ == nullptr);
  }

  void render(Block& block) override {
    if (combs_.empty()) combs_.assign(size_t{2} * spiral_.layers(), Comb(nearest(clock_.rate() / note_hz(0)) + 1));
    Block in(block.start, block.size());
    if (input_) input_->render(in);
    if (sound_ != nullptr) sound_->read(in);
    if (has_dust_) add_dust(in);
    // A comb resonates at 0 Hz too.
    offset_filter_.process(in, 0, in.size(), 20.0 / clock_.rate());

    const Sample first = block.start / kGap * kGap;
    std::vector<std::vector<Spiral::Layer>> states;
    std::vector<float> feedbacks;
    for (Sample at = first; at < block.end() + kGap; at += kGap) {
      states.push_back(spiral_.at(at, climb_.at(at)));
      feedbacks.push_back(static_cast<float>(feedback_.at(at)));
    }
    parallel(2, [&](int c) {
      for (int layer = 0; layer < spiral_.layers(); ++layer) {
        for (int i = 0; i < count(states) - 1; ++i)
          filter(in, block, c, layer, first + Sample{i} * kGap, states[i][layer], states[i + 1][layer], feedbacks[i]);
      }
    });
  }

 private:
  static constexpr int kGap = 128;

  void add_dust(Block& block) {
    std::vector<float> rates(block.size());
    dust_.fill(block.start, rates);
    for (int n = 0; n < block.size(); ++n) {
      Random random = random_.fork(static_cast<uint64_t>(block.start + n));
      if (!random.chance(1.0 * rates[n] / clock_.rate())) continue;
      const auto speck = static_cast<float>(random.between(-1, 1));
      const auto gains = pan_gains(static_cast<float>(random.between(-0.7, 0.7)));
      for (int c = 0; c < 2; ++c) block.channels[c][n] += speck * gains[c];
    }
  }

  void filter(const Block& in, Block& out, int c, int layer, Sample start, Spiral::Layer from, Spiral::Layer to,
              float feedback) {
    const auto delay = [&](double note) { return static_cast<float>(std::max(2.0, clock_.rate() / note_hz(note))); };
    const Slope delays{delay(from.note), delay(to.note)};
    // Scaled so that noise comes out about as loud as it went in, however long the comb rings.
    const double scale = std::sqrt(1.0 - feedback * feedback);
    const Slope levels{static_cast<float>(from.level * scale), static_cast<float>(to.level * scale)};
    Comb& comb = combs_[2 * layer + c];
    for (Sample at = std::max(start, in.start); at < std::min(start + kGap, in.end()); ++at) {
      const float along = static_cast<float>(at - start) / kGap;
      const float sample = comb.step(in.channels[c][at - in.start], mix(delays.from, delays.to, along), feedback);
      out.channels[c][at - in.start] += mix(levels.from, levels.to, along) * sample;
    }
  }

  const Clock& clock_;
  Spiral spiral_;
  Integral climb_;
  Control feedback_;
  Control dust_;
  Random random_;
  std::unique_ptr<Instrument> input_;
  const SoundSpool* sound_ = nullptr;
  bool has_dust_;
  ToneFilter offset_filter_{ToneFilter::Pass::kHigh};
  std::vector<Comb> combs_;
};

}  // namespace

InstrumentKind endless_comb_kind() {
  return {{"endless-comb",
           "Comb filters that rise or fall for ever, on the film's own sound or any other. With none, they ring on "
           "crackle.",
           Keys{key::text("input", "a layer name",
                          "Filter that layer's instrument, before its gain; the layer may be muted."),
                key::text("sound", "a path", "Filter this file."),
                key::control("dust", 10, {0, 20000, "a second"}, "Filter this much crackle."),
                key::control("feedback", 0.97, {-0.9995, 0.9995}, "How long the combs ring."), Spiral::speed_key()} +
               Spiral::keys()},
          construct<EndlessComb>};
}

}  // namespace sonoreel
