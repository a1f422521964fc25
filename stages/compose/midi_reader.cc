#include "stages/compose/midi_reader.h"

#include <array>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

constexpr int kChannels = 16;

class Bytes {
 public:
  Bytes(std::string_view bytes, const std::string& name) : rest_(bytes), name_(name) {}

  bool empty() const { return rest_.empty(); }
  int peek() const { return rest_.empty() ? 0 : static_cast<uint8_t>(rest_[0]); }

  std::string_view take(int64_t size) {
    if (size > std::ssize(rest_)) damaged("it is cut short");
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  int64_t number(int size) {
    int64_t value = 0;
    for (const char byte : take(size)) value = value << 8 | static_cast<uint8_t>(byte);
    return value;
  }

  int64_t variable() {
    int64_t value = 0;
    for (int i = 0; i < 4; ++i) {
      const int64_t byte = number(1);
      value = value << 7 | (byte & 0x7F);
      if (byte < 0x80) return value;
    }
    damaged("a number is too long");
  }

  Bytes part(int64_t size) { return {take(size), name_}; }

  [[noreturn]] void damaged(std::string_view cause) const {
    throw UsageError("{}: this MIDI file is damaged: {}; export it again", name_, cause);
  }

 private:
  std::string_view rest_;
  const std::string& name_;
};

// Pairs the starts and ends of one track's notes.
class Keyboard {
 public:
  explicit Keyboard(std::vector<MidiSong::Key>& keys) : keys_(keys) {}

  void press(int channel, int pitch, int velocity, double beat) {
    end(channel, pitch, beat);
    // A file may start a note again on the very tick on which, just after, it ends the one before.
    strings_[channel][pitch].owes_release = strings_[channel][pitch].is_down;
    strings_[channel][pitch].key = count(keys_);
    strings_[channel][pitch].is_down = true;
    keys_.push_back({beat, beat, channel, pitch, velocity});
  }

  void release(int channel, int pitch, double beat) {
    String& string = strings_[channel][pitch];
    if (std::exchange(string.owes_release, false)) return;
    string.is_down = false;
    if (!pedals_[channel]) end(channel, pitch, beat);
  }

  void pedal(int channel, bool is_down, double beat) {
    pedals_[channel] = is_down;
    for (int pitch = 0; pitch < 128 && !is_down; ++pitch) {
      if (!strings_[channel][pitch].is_down) end(channel, pitch, beat);
    }
  }

  void finish(double beat) {
    for (int i = 0; i < 128 * kChannels; ++i) end(i / 128, i % 128, beat);
  }

 private:
  struct String {
    int key = -1;  // that is sounding
    bool is_down = false;
    bool owes_release = false;
  };

  void end(int channel, int pitch, double beat) {
    if (const int key = std::exchange(strings_[channel][pitch].key, -1); key >= 0) keys_[key].end = beat;
  }

  std::vector<MidiSong::Key>& keys_;
  std::array<std::array<String, 128>, kChannels> strings_{};
  std::array<bool, kChannels> pedals_{};
};

void read_meta(int type, Bytes data, int64_t size, double beat, bool keeps_tempo, MidiSong& song) {
  constexpr int kName = 0x03;
  constexpr int kTempo = 0x51;
  constexpr int kMetre = 0x58;
  constexpr int64_t kLongestName = 200;
  MidiSong::Track& track = song.tracks.back();
  if (type == kName && track.name.empty()) track.name = trim(decode_text(data.take(std::min(size, kLongestName))));
  if (type == kTempo && keeps_tempo) {
    constexpr double kShortestBeat = 0.002;
    song.tempos[beat] = 1e-6 * static_cast<double>(data.number(3));
    if (song.tempos[beat] < kShortestBeat) data.damaged("a beat has next to no length");
  }
  if (type == kMetre) {
    const auto above = static_cast<double>(data.number(1));
    song.metres[beat] = std::clamp(nearest(std::ldexp(4 * above, -static_cast<int>(data.number(1)))), 1, 64);
  }
}

void read_track(Bytes bytes, double ticks_per_beat, bool keeps_tempo, MidiSong& song) {
  constexpr int kEnd = 0x2F;
  constexpr int kPedal = 64;
  Keyboard keyboard(song.tracks.emplace_back().keys);
  double beat = 0;
  for (int64_t tick = 0, running = 0; !bytes.empty();) {
    beat = static_cast<double>(tick += bytes.variable()) / ticks_per_beat;
    const int64_t status = bytes.peek() >= 0x80 ? bytes.number(1) : running;
    if (status == 0) bytes.damaged("an event has no type");
    if (status >= 0xF0) {
      const auto type = static_cast<int>(status == 0xFF ? bytes.number(1) : -1);
      const int64_t size = bytes.variable();
      read_meta(type, bytes.part(size), size, beat, keeps_tempo, song);
      if (type == kEnd) break;
      continue;
    }
    running = status;
    const auto kind = static_cast<int>(status >> 4);
    const auto channel = static_cast<int>(status & 15);
    const auto first = static_cast<int>(bytes.number(1) & 0x7F);
    const auto second = static_cast<int>(kind == 0xC || kind == 0xD ? 0 : bytes.number(1) & 0x7F);
    if (kind == 0x9 && second > 0) keyboard.press(channel, first, second, beat);
    if (kind == 0x8 || (kind == 0x9 && second == 0)) keyboard.release(channel, first, beat);
    if (kind == 0xB && first == kPedal) keyboard.pedal(channel, second >= 64, beat);
  }
  keyboard.finish(beat);
}

}  // namespace

MidiSong MidiSong::parse(std::string_view bytes, const std::string& name) {
  if (!bytes.starts_with("MThd"))
    throw UsageError("{}: this is not a MIDI file; export a Standard MIDI File, of type 0 or 1", name);
  Bytes file(bytes.substr(4), name);
  Bytes header = file.part(file.number(4));
  const int64_t type = header.number(2);
  const int64_t tracks = header.number(2);
  const int64_t division = header.number(2);
  if (type > 1) throw UsageError("{}: this MIDI file is of type {}; export it as type 0 or 1", name, type);
  if (tracks > limits::kElements)
    throw UsageError("{}: it has more than the limit of {} tracks", name, limits::kElements);

  // Ticks may divide a timecode's frames in place of beats, which then stay at half a second.
  const bool counts_beats = division < 0x8000;
  const int64_t frames = 256 - (division >> 8);
  const double ticks_per_beat = counts_beats ? static_cast<double>(division)
                                             : (frames == 29 ? 30 / 1.001 : static_cast<double>(frames)) *
                                                   static_cast<double>(division & 255) / 2;
  if (ticks_per_beat == 0) file.damaged("a beat has no ticks");

  MidiSong song;
  song.name = name;
  song.is_one_track = type == 0;
  while (count(song.tracks) < tracks) {
    const bool is_track = file.take(4) == "MTrk";
    const Bytes chunk = file.part(file.number(4));
    if (is_track) read_track(chunk, ticks_per_beat, counts_beats, song);
  }
  song.arrivals_[0] = 0;
  for (auto tempo = song.tempos.begin(), next = std::next(tempo); next != song.tempos.end(); tempo = next++)
    song.arrivals_[next->first] = song.arrivals_[tempo->first] + (next->first - tempo->first) * tempo->second;
  return song;
}

double MidiSong::seconds(double beat) const {
  const auto& [from, length] = *std::prev(tempos.upper_bound(std::max(beat, 0.0)));
  return arrivals_.at(from) + (beat - from) * length;
}

}  // namespace sonoreel
