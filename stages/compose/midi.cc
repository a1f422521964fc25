#include "stages/compose/midi.h"

#include <fmt/format.h>

#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

// At the slowest tempo a tick is then a fifth of a millisecond.
constexpr int64_t kTicksPerBeat = 9600;

std::string variable_length(int64_t value) {
  std::string out(1, static_cast<char>(value & 0x7F));
  while ((value >>= 7) > 0) out.insert(out.begin(), static_cast<char>(0x80 | (value & 0x7F)));
  return out;
}

std::string meta(int type, const std::string& data) {
  return big_endian(0xFF00 | type, 2) + variable_length(std::ssize(data)) + data;
}

class EventList {
 public:
  EventList(const Take& music, const std::string& name) : music_(music) { add(0, meta(0x03, name)); }

  // Events at one tick are written in the order of their `rank`.
  void add(Sample at, std::string bytes, int rank = 0) { events_.push_back({tick(at), rank, std::move(bytes)}); }
  int64_t tick(Sample at) const { return std::llround(music_.beat_at(at) * kTicksPerBeat); }

  std::string chunk(Sample length) {
    constexpr int64_t kLongestDelta = 0x0FFFFFFF;
    add(length, meta(0x2F, ""), 9);
    std::ranges::stable_sort(events_, {}, [](const Event& event) { return std::pair(event.tick, event.rank); });
    std::string body;
    int64_t now = 0;
    for (const Event& event : events_) {
      for (; event.tick - now > kLongestDelta; now += kLongestDelta)
        body += variable_length(kLongestDelta) + meta(0x01, "");
      body += variable_length(event.tick - now) + event.bytes;
      now = event.tick;
    }
    return "MTrk" + big_endian(std::ssize(body), 4) + body;
  }

 private:
  struct Event {
    int64_t tick;
    int rank;
    std::string bytes;
  };

  const Take& music_;
  std::vector<Event> events_;
};

std::string key_signature(const Tonality& key) {
  return meta(0x59, {static_cast<char>(key.sharps()),
                     static_cast<char>(key.mode == kMinor || key.mode >= kHarmonicMinor ? 1 : 0)});
}

// MIDI knows four frame rates. A film at another is labelled in one that divides its own, or else in thirtieths.
std::string smpte_offset(const FrameLabels& labels) {
  const Timecode start = Timecode::of(labels.first_number(), labels.frame_rate, labels.drops_frames());
  const int own = labels_per_second(labels.frame_rate);
  const int code = own % 30 == 0 ? (start.drop_frame ? 2 : 3) : own % 25 == 0 ? 1 : own % 24 == 0 ? 0 : 3;
  const int hundredths = 100 * start.frames * std::array{24, 25, 30, 30}[code] / own;
  std::string data;
  for (const int field : {code << 5 | start.hours, start.minutes, start.seconds, hundredths / 100, hundredths % 100})
    data += static_cast<char>(field);
  return meta(0x54, data);
}

std::string conductor(const Take& music, Sample length, const FrameLabels& labels) {
  EventList events(music, "Sonoreel");
  events.add(0, smpte_offset(labels));
  // A tempo stays until the beats have drifted 50 microseconds from it, and the next one makes that up.
  int64_t tempo = 0;
  int64_t written = 0;
  for (int beat = 0; beat + 1 < count(music.beats); ++beat, written += tempo) {
    const int64_t wanted = scale_down(music.beats[beat + 1], 1000000, music.sample_rate) - written;
    if (std::abs(wanted - tempo) > 50) events.add(music.beats[beat], meta(0x51, big_endian(tempo = wanted, 3)));
  }
  int metre = 0;
  for (const Bar& bar : music.bars) {
    if (bar.beats != metre)
      events.add(music.beats[bar.first_beat], meta(0x58, {static_cast<char>(metre = bar.beats), 2, 24, 8}));
  }
  for (const ChordSpan& span : music.chords) {
    if (&span == music.chords.data() || span.key != (&span)[-1].key) events.add(span.start, key_signature(span.key));
  }
  for (const Shot& shot : music.shots) {
    if (shot.start > 0)
      events.add(shot.start, meta(0x06, fmt::format("{} at frame {}", shot.transition, shot.first_frame)));
  }
  return events.chunk(length);
}

std::string part_track(const Take& music, const MidiTrack& track, int channel, Sample length) {
  EventList events(music, track.name);
  const auto message = [&](int status, int first, int second) {
    return big_endian((status | channel) << 16 | first << 8 | second, 3);
  };
  events.add(0, big_endian((0xC0 | channel) << 8 | track.program, 2));
  for (const Note& note : track.notes) {
    if (events.tick(note.end) == events.tick(note.start)) continue;

    events.add(note.start, message(0x90, note.pitch, midi_velocity(note)), 2);
    events.add(note.end, message(0x80, note.pitch, 64), 1);
  }
  return events.chunk(length);
}

}  // namespace

std::string midi_file(const Take& music, const std::vector<MidiTrack>& tracks, Sample length,
                      const FrameLabels& labels) {
  std::string file = "MThd" + big_endian(6, 4) + big_endian(1, 2) + big_endian(count(tracks) + 1, 2) +
                     big_endian(kTicksPerBeat, 2) + conductor(music, length, labels);
  std::vector<Part> parts(tracks.size());
  std::ranges::transform(tracks, parts.begin(), &MidiTrack::part);
  const std::vector<int> channels = midi_channels(parts);
  for (size_t i = 0; i < tracks.size(); ++i) file += part_track(music, tracks[i], channels[i], length);
  return file;
}

std::vector<int> midi_channels(const std::vector<Part>& parts) {
  std::vector<int> channels;
  int pitched = 0;
  for (const Part part : parts) {
    const int free = is_drum(part) ? 0 : pitched++ % 15;
    channels.push_back(is_drum(part) ? kDrumChannel : free + (free >= kDrumChannel ? 1 : 0));
  }
  return channels;
}

// Warm pad, synth bass, flute, harp, the standard kit twice, celesta and timpani.
int usual_program(Part part) { return PerPart<int>{{89, 38, 73, 46, 0, 0, 8, 47}}[part]; }

int midi_velocity(const Note& note) { return std::clamp(nearest(127 * std::sqrt(note.velocity)), 1, 127); }

}  // namespace sonoreel
