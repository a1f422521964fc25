// StatSon: a statistic of each frame moves the loudest frequency of a sound, or middle C.
#include "stages/base/control.h"
#include "stages/elements/instruments/kinds.h"
#include "stages/elements/instruments/line_bank.h"
#include "stages/elements/instruments/statson_core.h"
#include "stages/elements/needs.h"

namespace sonoreel {
namespace {

class StatSon : public Instrument {
 public:
  StatSon(const Settings& settings, Patchbay& bay)
      : clock_(bay.clock()),
        map_{settings.choice<PitchMap::Span>("range"), settings.flag("signed"),
             settings.choice<PitchMap::Rounding>("rounding"), settings.choice<PitchMap::Overflow>("out_of_range")},
        pitch_(settings, "pitch_map", bay),
        key_(settings.parsed("key", [&] { return Tonality::parse(settings.text("key")); })),
        degree_(settings.integer("degree") - 1),
        follows_level_(settings.flag("follow_level")),
        glide_(settings, "glide", bay),
        core_(clock_.rate()),
        bank_({.phases = {0}, .waveform = read_waveform(settings)}, [this](Moment& moment) { return fill(moment); }) {
    if (settings.has("key_map")) key_map_.emplace(settings, "key_map", bay);
    if (settings.has("chord_map")) chord_map_.emplace(settings, "chord_map", bay);
    if (settings.flag("absolute") && settings.has("sound")) settings.fail("sound", "is not used in the absolute mode");
    if (settings.flag("absolute")) return;
    sound_ = settings.parsed(
        "sound", [&] { return bay.supplies().give(SoundNeed{settings.has("sound") ? settings.file("sound") : ""}); });
  }

  void render(Block& block) override { bank_.render(block); }

 private:
  static constexpr int kSmoothing = StatSonCore::kSmoothing;

  void decide(Sample at) {
    if (sound_ != nullptr) {
      Block around(at - core_.span() / 2 + core_.hop() / 2, core_.span());
      sound_->read(around);
      for (int n = 0; n < around.size(); ++n) around.left()[n] = (around.left()[n] + around.right()[n]) / 2;
      core_.listen(around.channels[0], follows_level_);
    }
    const auto mapped = [&](const std::optional<Control>& map) {
      return map ? std::optional(map->at(at)) : std::nullopt;
    };
    core_.decide({map_, pitch_.at(at), key_, degree_, mapped(key_map_), mapped(chord_map_), glide_.at(at)},
                 at == 0 ? INFINITY : clock_.seconds(at - decided_));
    decided_ = at;
  }

  // Moments come in pairs: the old values at a decision, and the new ones once smoothed.
  bool fill(Moment& moment) {
    moment.at = next_;
    const auto state = std::pair(core_.amplitude(), core_.hz());
    if (smoothing_) {
      const Sample change = clock_.start(clock_.frame_at(next_) + 1);
      const Sample hop = (next_ / core_.hop() + 1) * core_.hop();
      next_ = change > next_ && change < hop + Sample{2} * kSmoothing ? change : hop;
    } else {
      decide(next_);
      next_ += kSmoothing;
    }
    smoothing_ = !smoothing_;
    moment.left[0] = moment.right[0] = pan_gains(0)[0] * static_cast<float>(state.first);
    moment.speed[0] = (moment.at == 0 ? core_.hz() : state.second) / clock_.rate();
    return true;
  }

  const Clock& clock_;
  PitchMap map_;
  Control pitch_;
  Tonality key_;
  int degree_;
  bool follows_level_;
  Control glide_;
  std::optional<Control> key_map_;
  std::optional<Control> chord_map_;
  const SoundSpool* sound_ = nullptr;
  StatSonCore core_;
  LineBank bank_;

  Sample decided_ = 0;
  Sample next_ = 0;
  bool smoothing_ = false;
};

}  // namespace

InstrumentKind statson_kind() {
  return {
      {"statson",
       "One tone: the loudest frequency of a sound, moved by a statistic of the frame. With no sound it starts from "
       "middle C.",
       Keys{key::control("pitch_map", 0.5, {-1, 1}, "What moves the pitch: 0.5 leaves it alone, or 0 if signed.")
                .by_default("mean.brightness"),
            key::choice("range", {"one-octave", "two-octaves", "piano"},
                        "How far it can move either way; piano reaches 27.5 and 4186 Hz."),
            key::flag("signed", false, "Take pitch_map from -1 to 1, not from 0 to 1."),
            key::text("sound", "a path", "The file to track; by default the film's own sound."),
            key::flag("absolute", false, "Start from middle C even if the film has sound."),
            key::flag("follow_level", true, "Play as loud as the tracked frequency is."),
            key::choice("rounding", {"none", "semitone", "scale", "triad", "seventh"}, "What the pitch is rounded to."),
            key::text("key", "a key", "For the scale and the chords.").by_default("C major"),
            key::control("key_map", 0, {0, 1}, "Chooses the key's tonic instead, from C at 0 to B at 1.").optional(),
            key::integer("degree", 1, {1, 7}, "The degree on which the chord is built."),
            key::control("chord_map", 0, {0, 1}, "Chooses the degree instead, from I at 0 to vii at 1.").optional(),
            key::choice("out_of_range", {"octave", "limit"},
                        "Outside 20 Hz to 20 kHz: move by octaves, or stop at the limit."),
            key::control("glide", 0, {0, 60, "s"}, "How slowly pitch and level follow.")} +
           waveform_keys()},
      construct<StatSon>};
}

}  // namespace sonoreel
