#include <charconv>
#include <climits>
#include <filesystem>
#include <mutex>

#include "pipeline/store/fingerprint.h"
#include "pipeline/store/json.h"
#include "pipeline/store/take_file.h"
#include "pipeline/store/value_json.h"
#include "stages/base/error.h"
#include "stages/base/keys.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/media/base64.h"

namespace sonoreel {
namespace {

// A value of the file, which knows its place for messages. Nothing is taken from it without a bound.
class Field {
 public:
  Field(const Json& json, const Field* parent, std::string_view name, size_t index = 0)
      : json_(json), parent_(parent), name_(name), index_(index) {}

  const Json& json() const { return json_; }

  Field operator[](const char* key) const {
    require(json_.is_object(), "should be a table");
    const auto found = json_.find(key);
    if (found == json_.end()) Field(json_, this, key).fail("is missing");
    return {*found, this, key};
  }

  Field at(size_t index) const {
    require(index < size(), "is too short");
    return {json_[index], this, "", index};
  }

  size_t size() const { return require(json_.is_array(), "should be a list"), json_.size(); }

  template <class Read>
  auto list(Read read, size_t fewest = 0) const {
    require(size() >= fewest, "is empty");
    std::vector<decltype(read(*this))> items;
    items.reserve(size());
    for (size_t i = 0; i < size(); ++i) items.push_back(read(at(i)));
    return items;
  }

  double number(double low, double high) const {
    if (!json_.is_number() || !(json_.get<double>() >= low && json_.get<double>() <= high))
      fail(fmt::format("should be a number from {} to {}", low, high));
    return json_.get<double>();
  }
  Sample sample(Sample low, Sample high) const {
    return std::llround(number(static_cast<double>(low), static_cast<double>(high)));
  }
  int integer(int low, int high) const { return nearest(number(low, high)); }

  const std::string& text() const {
    return require(json_.is_string(), "should be text"), json_.get_ref<const std::string&>();
  }

  Tonality key() const {
    try {
      return Tonality::parse(text().substr(0, 40));
    } catch (const UsageError&) {
      fail("is not a key");
    }
  }

  Part part() const {
    const auto names = part_names();
    const auto found = std::ranges::find(names, text());
    require(found != names.end(), "is not a part");
    return static_cast<Part>(found - names.begin());
  }

  void require(bool holds, std::string_view cause) const {
    if (!holds) fail(cause);
  }
  [[noreturn]] void fail(std::string_view cause) const {
    throw UsageError("{} {}; save it again, or go back to a copy", place(), cause);
  }

 private:
  std::string place() const {
    if (parent_ == nullptr) return fmt::format("{}: this take is damaged:", name_);
    if (name_.empty()) return fmt::format("{}[{}]", parent_->place(), index_);
    return fmt::format("{}{}{}", parent_->place(), parent_->parent_ == nullptr ? " " : ".", name_);
  }

  const Json& json_;
  const Field* parent_;
  std::string_view name_;
  size_t index_;
};

constexpr int kMostFrames = 1 << 28;
const Range kTempos{1, 30000};

void read_film(const Field& film, TakeFile& take) {
  const int rate = film["sample_rate"].integer(8000, 192000);
  const auto longest = static_cast<Sample>(limits::kFilmSeconds) * rate;
  Sample length = 0;
  auto starts = film["frame_lengths"].list(
      [&](const Field& frame) { return std::exchange(length, length + frame.sample(0, longest - length)); }, 1);
  film["frame_lengths"].require(length > 0, "comes to no time");
  Signature& signature = take.signature;
  signature.clock = Clock(rate, std::move(starts), length);
  signature.frame_rate = film["frame_rate"].number(0, 1e9);
  const auto bar = [&](size_t side) { return film["bars"].at(side).number(0, 0.45); };
  signature.bars = {bar(0), bar(1), bar(2), bar(3)};
  signature.frames = Signature::frames_from(from_base64(film["signature"].text()).value_or(""));
  film["signature"].require(count(signature.frames) == signature.clock.frames(), "does not fit the frames");

  int last = 0;
  take.transitions = film["transitions"].list([&](const Field& one) {
    const auto effect = effect_named(one["effect"].text());
    one["effect"].require(effect.has_value(), "is not known");
    last = one["frame"].integer(last + 1, kMostFrames);
    return Transition{effect.value_or(Transition::Effect::kCut), last, one["first"].integer(0, last),
                      one["last"].integer(last - 1, kMostFrames), static_cast<float>(one["contrast"].number(0, 1))};
  });
  take.hits = film["hits"].list([&](const Field& hit) { return hit.sample(0, length); });
  film["hits"].require(count(take.hits) <= limits::kHits, "has too many");
}

// Spans that are written by their starts alone, and cover the film.
template <class Read>
auto read_cover(const Field& field, Sample length, Read read) {
  Sample last = -1;
  auto spans = field.list(
      [&](const Field& one) {
        auto span = read(one);
        span.start = last = one["start"].sample(last + 1, last < 0 ? 0 : length - 1);
        return span;
      },
      1);
  for (size_t i = 0; i < spans.size(); ++i) spans[i].end = i + 1 < spans.size() ? spans[i + 1].start : length;
  return spans;
}

Section read_section(const Field& one, int materials) {
  Section section{.material = one["material"].integer(0, materials - 1),
                  .visit = one["visit"].integer(0, 1 << 24),
                  .intensity = one["intensity"].number(0, 1),
                  .role = one["role"].text(),
                  .key = one["key"].key(),
                  .pad_centre = one["pad_centre"].integer(0, 127),
                  .lead_centre = one["lead_centre"].integer(0, 127)};
  const std::string& look = one["look"].text();
  one["look"].require(std::from_chars(look.data(), look.data() + look.size(), section.look, 16).ec == std::errc(),
                      "should be hexadecimal");
  for (const Part part : one["parts"].list(std::mem_fn(&Field::part))) section.parts[part] = true;
  return section;
}

ChordSpan read_chord(const Field& one) {
  int last = -1;
  const auto intervals =
      one["intervals"].list([&](const Field& step) { return last = step.integer(last + 1, last < 0 ? 0 : 11); }, 1);
  return {0, 0, {one["root"].integer(0, 11), intervals, one["bass"].integer(0, 11)}, one["key"].key()};
}

Motif read_motif(const Field& motif) {
  constexpr int kMostNotes = 1024;
  motif.require(motif.size() <= kMostNotes, "is too long");
  double last = 0;
  return motif.list([&](const Field& note) {
    return MotifNote{note.at(0).integer(-64, 64), last = note.at(1).number(last, 64), note.at(2).number(0, 1024)};
  });
}

std::vector<Note> read_notes(const Field& notes, Sample length) {
  Sample last = 0;
  return notes.list([&](const Field& one) {
    last = one.at(0).sample(last, length - 1);
    Note note{last, last + one.at(1).sample(1, length - last), one.at(2).integer(0, 127),
              static_cast<float>(one.at(3).number(0, 1))};
    if (one.size() > 4) note.pan = static_cast<float>(one.at(4).number(-1, 1));
    return note;
  });
}

void read_pulse(const Field& file, Sample length, Take& music) {
  const Sample longest = Sample{17} * music.sample_rate;  // that MIDI can hold
  Sample last = -1;
  music.beats = file["beats"].list(
      [&](const Field& beat) { return last = beat.sample(last + 1, last < 0 ? 0 : last + longest); }, 2);
  file["beats"].require(last >= length && count(music.beats) <= limits::kBeats + 1, "does not fit the film");
  int beats = 0;
  music.bars = file["bars"].list(
      [&](const Field& bar) {
        const int own = bar.integer(1, 64);
        bar.require(beats + own < count(music.beats), "lies past the last beat");
        return Bar{std::exchange(beats, beats + own), own};
      },
      1);
  file["bars"].require(beats + 1 == count(music.beats), "does not fit the beats");
}

Take read_music(const Field& file, const Clock& clock) {
  const Sample length = clock.length();
  Take music;
  music.sample_rate = clock.rate();
  music.key = file["key"].key();
  music.tempo = file["tempo"].number(kTempos.low, kTempos.high);
  Sample last = 0;
  music.pieces = file["pieces"].list(
      [&](const Field& one) {
        const Sample start = one["start"].sample(last, length - 1);
        last = one["end"].sample(start + 1, length);
        return Piece{{start, last},       one["cadence"].sample(start, last),
                     one["key"].key(),    one["tempo"].number(kTempos.low, kTempos.high),
                     one["style"].text(), one["theme"].text(),
                     one["recipe"].text()};
      },
      1);
  music.motifs = file["motifs"].list(read_motif, 1);
  music.sections =
      read_cover(file["sections"], length, [&](const Field& one) { return read_section(one, count(music.motifs)); });
  music.chords = read_cover(file["chords"], length, read_chord);
  last = 0;
  music.shots = file["shots"].list(
      [&](const Field& one) {
        return Shot{.start = last = one["start"].sample(last, length), .weight = one["weight"].number(0, 1)};
      },
      1);
  read_pulse(file, length, music);
  last = 0;
  music.rises = file["rises"].list([&](const Field& rise) {
    const Sample start = rise.at(0).sample(last, length - 1);
    return Span{start, last = rise.at(1).sample(start + 1, length)};
  });
  music.intensity =
      file["intensity"].list([](const Field& level) { return static_cast<float>(level.number(0, 1)); }, 1);
  const auto names = part_names();
  for (int part = 0; part < kParts; ++part) music.notes[part] = read_notes(file["notes"][names[part].c_str()], length);
  file["edited"].require(file["edited"].size() <= limits::kElements, "has too many lines");
  for (auto& [line, notes] : file["edited"].list([&](const Field& one) {
         return std::pair(std::pair(one["layer"].text(), one["part"].part()), read_notes(one["notes"], length));
       }))
    music.edited[line] = std::move(notes);
  return music;
}

Value read_score(const Field& field, const Origin& origin) {
  field.require(field.json().is_object(), "should be a table");
  Value score = value_of(field.json(), origin);
  for (const char* key : {"take", "notes", "extends"})
    field.require(score.find(key) == nullptr, "names a file to start from");
  return score;
}

Json parsed(std::string_view text, const std::string& name) {
  constexpr int kDeepest = 40;
  check_json_size(text, name, kDeepest, limits::kTakeValues);
  Json json = Json::parse(text, nullptr, false);
  const bool says_take = text.substr(0, 200).find("sonoreel take") != std::string_view::npos;
  if (json.is_discarded() && says_take)
    throw UsageError(
        "{}: this take is damaged: it is cut short, or is no longer JSON; save it again, or go back to a copy", name);
  if (!json.is_object() || !json.contains("format") || json["format"] != "sonoreel take")
    throw UsageError("{}: this is not a take; --save-take writes one", name);
  return json;
}

}  // namespace

TakeFile TakeFile::parse(std::string_view text, const Origin& origin) {
  const Json json = parsed(text, origin.source);
  const Field file(json, nullptr, origin.source);
  if (const int version = file["version"].integer(1, INT_MAX); version > kVersion) {
    throw UsageError(
        "{}: this take is of version {}, but this Sonoreel reads only up to version {}; a newer take needs a newer "
        "Sonoreel",
        origin.source, version, kVersion);
  }
  TakeFile take{file["style"].text(), read_score(file["score"], origin)};
  file["styles"].require(json["styles"].is_object() && json["styles"].size() <= limits::kStyles,
                         "should be a table of a few");
  for (const auto& guest : json["styles"].items())
    take.guests.set(guest.key(), read_score(file["styles"][guest.key().c_str()], origin));
  if (json.contains("earlier")) {
    file["earlier"].require(json["earlier"].is_array() && count(json["earlier"]) <= TakeFile::kMostEarlier,
                            "should be a short list");
    take.earlier = value_of(json["earlier"], origin);
  }
  read_film(file["film"], take);
  take.music = read_music(file, take.signature.clock);
  return take;
}

std::shared_ptr<const TakeFile> TakeFile::load(const std::string& path) {
  static std::mutex mutex;
  static std::map<std::string, std::pair<Fingerprint, std::weak_ptr<const TakeFile>>> loaded;
  const std::lock_guard lock(mutex);
  auto& [print, known] = loaded[path];
  const Fingerprint now = Fingerprint::of(path);
  if (auto take = known.lock(); take && print == now) return take;
  auto take = std::make_shared<const TakeFile>(
      parse(read_text(path, "take", limits::kTakeBytes), {path, 0, std::filesystem::path(path).parent_path()}));
  print = now;
  known = take;
  return take;
}

}  // namespace sonoreel
