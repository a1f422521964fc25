#include "stages/elements/instruments/sampler.h"

#ifdef SONOREEL_FLUIDSYNTH
#include <dlfcn.h>
#include <fluidsynth.h>
#endif

#include <filesystem>
#include <fstream>
#include <utility>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

#ifdef SONOREEL_FLUIDSYNTH

// The library brings in every sound system, which would slow each start, so it is loaded only when it is wanted.
void* fluid_symbol(const char* name) {
  static void* const library =
      dlopen(fmt::format("libfluidsynth.so.{}", FLUIDSYNTH_VERSION_MINOR < 2 ? 2 : 3).c_str(), RTLD_NOW);
  void* symbol = library != nullptr ? dlsym(library, name) : nullptr;
  if (symbol == nullptr)
    throw UsageError("a SoundFont is played by FluidSynth, which is not installed; Debian has it in libfluidsynth3");
  return symbol;
}
#define FLUID(function) reinterpret_cast<decltype(&(function))>(fluid_symbol(#function))

class Sampler : public Instrument {
 public:
  Sampler(const std::string& soundfont, const std::vector<MidiTrack>& tracks, int sample_rate)
      : longest_release_(Sample{3} * sample_rate) {
    for (int level = 0; level < LAST_LOG_LEVEL; ++level) FLUID(fluid_set_log_function)(level, nullptr, nullptr);
    settings_.reset(FLUID(new_fluid_settings)());
    // This gain brings a typical bank's notes to the level of our own.
    for (const auto& [name, value] : {std::pair{"synth.sample-rate", 1.0 * sample_rate}, {"synth.gain", 3.0}})
      FLUID(fluid_settings_setnum)(settings_.get(), name, value);
    for (const char* name : {"synth.reverb.active", "synth.chorus.active", "synth.lock-memory"})
      FLUID(fluid_settings_setint)(settings_.get(), name, 0);
    synth_.reset(FLUID(new_fluid_synth)(settings_.get()));
    if (!synth_ ||
        FLUID(fluid_synth_sfload)(synth_.get(), std::filesystem::absolute(soundfont).c_str(), 1) == FLUID_FAILED)
      throw Error("{}: this SoundFont is damaged, and FluidSynth cannot load it", soundfont);
    for (int i = 0; i < count(tracks); ++i) {
      const int channel = is_drum(tracks[i].part) ? kDrumChannel : i % kDrumChannel;
      FLUID(fluid_synth_program_change)(synth_.get(), channel, tracks[i].program);
      for (const Note& note : tracks[i].notes) {
        events_.push_back(
            {note.start, midi_velocity(note), channel, note.pitch, nearest(64 + 63 * note.pan.value_or(0))});
        events_.push_back({note.end, 0, channel, note.pitch, 0});
        notes_.push_back({note.start, note.end});
      }
    }
    std::ranges::stable_sort(events_, {}, [](const Event& event) { return std::pair(event.at, event.velocity > 0); });
  }

  void render(Block& block) override {
    if (!std::exchange(is_started_, true)) run_up_to(block.start);
    constexpr int kPanController = 10;
    for (Sample at = block.start; at < block.end();) {
      for (; next_ < events_.size() && events_[next_].at <= at; ++next_) {
        const Event& event = events_[next_];
        if (event.velocity > 0) control_(synth_.get(), event.channel, kPanController, event.pan);
        play_(synth_.get(), event.channel, event.pitch, event.velocity);
      }
      const Sample until = std::min(block.end(), next_ < events_.size() ? events_[next_].at : block.end());
      const auto offset = static_cast<int>(at - block.start);
      write_(synth_.get(), static_cast<int>(until - at), block.left(), offset, 1, block.right(), offset, 1);
      at = until;
    }
  }

 private:
  // Plays, unheard, the notes that may still be sounding at `start`.
  void run_up_to(Sample start) {
    constexpr int kSynthBlock = 64;
    Sample from = start;
    for (const Span& note : notes_) from = note.end + longest_release_ > start ? std::min(from, note.start) : from;
    from = from / kSynthBlock * kSynthBlock;
    next_ = std::ranges::lower_bound(events_, from, {}, &Event::at) - events_.begin();
    for (Block unheard; from < start; from = unheard.end()) {
      unheard.reset(from, static_cast<int>(std::min<Sample>(start - from, 1 << 14)));
      render(unheard);
    }
  }

  struct Event {
    Sample at;
    int velocity;  // 0 ends the note
    int channel;
    int pitch;
    int pan;
  };

  decltype(&fluid_synth_cc) control_ = FLUID(fluid_synth_cc);
  decltype(&fluid_synth_noteon) play_ = FLUID(fluid_synth_noteon);
  decltype(&fluid_synth_write_float) write_ = FLUID(fluid_synth_write_float);
  std::unique_ptr<fluid_settings_t, decltype(&delete_fluid_settings)> settings_{nullptr, FLUID(delete_fluid_settings)};
  std::unique_ptr<fluid_synth_t, decltype(&delete_fluid_synth)> synth_{nullptr, FLUID(delete_fluid_synth)};
  std::vector<Event> events_;
  size_t next_ = 0;
  std::vector<Span> notes_;
  Sample longest_release_;
  bool is_started_ = false;
};

void require_fluidsynth() { fluid_symbol("new_fluid_synth"); }

#else

[[noreturn]] void require_fluidsynth() {
  throw UsageError("this Sonoreel was built without FluidSynth, so it cannot play a SoundFont");
}

#endif

}  // namespace

void check_soundfont(const std::string& path) {
  std::error_code fault;
  if (!std::filesystem::is_regular_file(path, fault))
    throw UsageError("{}: {}", path, fault ? fault.message() : "it is not a file");
  std::string head(12, '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head));
  if (!head.starts_with("RIFF") || !head.ends_with("sfbk"))
    throw UsageError("{}: this is not a SoundFont; give an .sf2 or an .sf3 file", path);
  require_fluidsynth();
}

std::unique_ptr<Instrument> make_sampler([[maybe_unused]] const std::string& soundfont,
                                         [[maybe_unused]] const std::vector<MidiTrack>& tracks,
                                         [[maybe_unused]] int sample_rate) {
#ifdef SONOREEL_FLUIDSYNTH
  return std::make_unique<Sampler>(soundfont, tracks, sample_rate);
#else
  require_fluidsynth();
#endif
}

}  // namespace sonoreel
