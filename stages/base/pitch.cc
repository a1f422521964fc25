#include "stages/base/pitch.h"

#include <algorithm>
#include <optional>

#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

struct Shape {
  std::vector<std::string> names;  // the first is the one printed
  std::vector<int> intervals;
};

// In the order of enum Mode.
const std::vector<Shape>& modes() {
  static const std::vector<Shape> table = {
      {{"major", "ionian"}, {0, 2, 4, 5, 7, 9, 11}}, {{"dorian"}, {0, 2, 3, 5, 7, 9, 10}},
      {{"phrygian"}, {0, 1, 3, 5, 7, 8, 10}},        {{"lydian"}, {0, 2, 4, 6, 7, 9, 11}},
      {{"mixolydian"}, {0, 2, 4, 5, 7, 9, 10}},      {{"minor", "aeolian", "natural minor"}, {0, 2, 3, 5, 7, 8, 10}},
      {{"locrian"}, {0, 1, 3, 5, 6, 8, 10}},         {{"harmonic minor"}, {0, 2, 3, 5, 7, 8, 11}},
      {{"melodic minor"}, {0, 2, 3, 5, 7, 9, 11}},
  };
  return table;
}

const std::vector<Shape>& other_scales() {
  static const std::vector<Shape> table = {
      {{"pentatonic", "major pentatonic"}, {0, 2, 4, 7, 9}},
      {{"minor pentatonic"}, {0, 3, 5, 7, 10}},
      {{"blues"}, {0, 3, 5, 6, 7, 10}},
      {{"whole tone"}, {0, 2, 4, 6, 8, 10}},
      {{"octatonic"}, {0, 2, 3, 5, 6, 8, 9, 11}},
      {{"chromatic"}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
  };
  return table;
}

const std::vector<Shape>& chords() {
  static const std::vector<Shape> table = {
      {{"", "maj"}, {0, 4, 7}},
      {{"m", "min", "-"}, {0, 3, 7}},
      {{"dim", "°"}, {0, 3, 6}},
      {{"aug", "+"}, {0, 4, 8}},
      {{"5"}, {0, 7}},
      {{"sus2"}, {0, 2, 7}},
      {{"sus4", "sus"}, {0, 5, 7}},
      {{"6"}, {0, 4, 7, 9}},
      {{"m6", "min6"}, {0, 3, 7, 9}},
      {{"7", "dom7"}, {0, 4, 7, 10}},
      {{"maj7", "ma7"}, {0, 4, 7, 11}},
      {{"m7", "min7", "-7"}, {0, 3, 7, 10}},
      {{"mmaj7", "minmaj7", "m(maj7)"}, {0, 3, 7, 11}},
      {{"m7b5", "ø", "ø7"}, {0, 3, 6, 10}},
      {{"dim7", "°7"}, {0, 3, 6, 9}},
      {{"maj7#5"}, {0, 4, 8, 11}},
      {{"7#5", "aug7"}, {0, 4, 8, 10}},
      {{"7sus4", "7sus"}, {0, 5, 7, 10}},
      {{"add9", "add2"}, {0, 2, 4, 7}},
      {{"madd9", "m(add9)"}, {0, 2, 3, 7}},
      {{"9"}, {0, 2, 4, 7, 10}},
      {{"maj9"}, {0, 2, 4, 7, 11}},
      {{"m9", "min9"}, {0, 2, 3, 7, 10}},
      {{"7b9"}, {0, 1, 4, 7, 10}},
      {{"7#9"}, {0, 3, 4, 7, 10}},
      {{"maj7#11"}, {0, 4, 6, 7, 11}},
      {{"11"}, {0, 2, 4, 5, 7, 10}},
      {{"m11"}, {0, 2, 3, 5, 7, 10}},
      {{"13"}, {0, 2, 4, 7, 9, 10}},
  };
  return table;
}

std::string squeezed(std::string_view text) {
  std::string out = lower(text);
  for (size_t at = 0; (at = out.find("\xC2\xA0")) != std::string::npos;) out.erase(at, 2);
  std::erase_if(out, [](char c) { return c == ' ' || c == '\t' || c == '_'; });
  // A hyphen joins words, but also stands for "minor" in "C-7".
  if (out.size() > 4) std::erase(out, '-');
  return out;
}

std::optional<int> find_shape(const std::vector<Shape>& table, const std::string& typed) {
  for (int i = 0; i < count(table); ++i) {
    if (std::ranges::find(table[i].names, typed, squeezed) != table[i].names.end()) return i;
  }
  return {};
}

// Takes a note's name off the front of squeezed text.
std::optional<int> take_note(std::string& text) {
  constexpr int kLetters[] = {9, 11, 0, 2, 4, 5, 7};
  if (text.empty() || text[0] < 'a' || text[0] > 'g') return {};
  const int natural = kLetters[text[0] - 'a'];
  text.erase(0, 1);
  if (text == "blues") return natural;
  constexpr std::pair<std::string_view, int> kSigns[] = {{"#", 1},  {"♯", 1},  {"sharp", 1},
                                                         {"b", -1}, {"♭", -1}, {"flat", -1}};
  for (const auto& [sign, shift] : kSigns) {
    if (!text.starts_with(sign)) continue;
    text.erase(0, sign.size());
    return wrap(natural + shift, 12);
  }
  return natural;
}

// "CM7" is a major seventh on a chart and a minor one typed in capitals, so neither is assumed.
void refuse_capital_m(std::string_view name) {
  const size_t at = name.find('M');
  if (at == std::string_view::npos ||
      (at + 1 < name.size() && std::isalpha(static_cast<unsigned char>(name[at + 1])) != 0))
    return;
  if (at > 0 && name[at - 1] != 'I' && name[at - 1] != 'i' && name[at - 1] != 'O') {
    throw UsageError("\"{}\" is ambiguous: write \"maj\" for major, or a small \"m\" for minor", name);
  }
}

// The spelling that lies nearest the key on the line of fifths, on which F is -1 and C is 0.
std::string spelt(int pitch_class, int sharps) {
  const int lowest = std::clamp(sharps - 4, -6, -1);
  const int fifths = lowest + wrap(7 * pitch_class - lowest, 12);
  return "FCGDAEB"[wrap(fifths + 1, 7)] + std::string(fifths < -1 ? "b" : fifths > 5 ? "#" : "");
}

}  // namespace

std::vector<std::string> mode_names() {
  std::vector<std::string> names;
  for (const Shape& mode : modes()) names.push_back(mode.names[0]);
  return names;
}

Chord Chord::parse(std::string_view name) {
  const size_t slash = name.find('/');
  std::string rest = squeezed(name.substr(0, slash));
  const auto root = take_note(rest);
  int bass = root.value_or(-1);
  if (slash != std::string_view::npos) {
    std::string below = squeezed(name.substr(slash + 1));
    bass = take_note(below).value_or(-1);
    if (!below.empty()) bass = -1;
  }
  std::vector<std::string> known;
  for (const auto* table : {&chords(), &modes(), &other_scales()}) {
    for (const Shape& shape : *table) known.push_back(shape.names[0]);
    if (const auto found = find_shape(*table, rest); found && root && bass >= 0) {
      refuse_capital_m(name);
      return {*root, (*table)[*found].intervals, bass};
    }
  }
  if (!root || bass < 0)
    throw UsageError("\"{}\" is not a chord or mode; write one like \"Am7\", \"F#/A#\" or \"D dorian\"", name);
  throw UsageError("\"{}\" is not a known chord or mode; the nearest known kind is \"{}\"", name,
                   nearest_name(rest, known));
}

bool Chord::holds(int note) const {
  return wrap(note, 12) == bass || std::ranges::find(intervals, wrap(note - root, 12)) != intervals.end();
}

int Chord::nearest_note(double note) const {
  auto below = static_cast<int>(std::floor(note));
  int above = below + 1;
  while (!holds(below)) --below;
  while (!holds(above)) ++above;
  return note - below < above - note ? below : above;
}

std::string Chord::name(int sharps) const {
  const auto pitch_class_name = [&](int pitch_class) { return spelt(pitch_class, sharps); };
  const std::string over = bass == root ? "" : fmt::format("/{}", pitch_class_name(bass));
  for (const auto* table : {&chords(), &modes(), &other_scales()}) {
    const auto found = std::ranges::find(*table, intervals, &Shape::intervals);
    if (found != table->end()) return pitch_class_name(root) + (table == &chords() ? "" : " ") + found->names[0] + over;
  }
  std::vector<std::string> notes;
  notes.reserve(intervals.size());
  for (const int interval : intervals) notes.push_back(pitch_class_name(root + interval));
  return fmt::format("({}){}", join(notes, " "), over);
}

Tonality Tonality::parse(std::string_view name) {
  std::string rest = squeezed(name);
  const auto tonic = take_note(rest);
  auto mode = find_shape(modes(), rest);
  if (const auto triad = find_shape(chords(), rest); triad && *triad < 2) mode = *triad == 0 ? kMajor : kMinor;
  if (!tonic || !mode) {
    throw UsageError("\"{}\" is not a key; write a note and a mode, like \"D dorian\" (modes: {})", name,
                     join(mode_names()));
  }
  refuse_capital_m(name);
  return {*tonic, *mode};
}

Chord Tonality::scale() const { return {tonic, modes()[mode].intervals, tonic}; }

int Tonality::semitones(int degree) const {
  const int step = wrap(degree, 7);
  return modes()[mode].intervals[step] + (degree - step) / 7 * 12;
}

Chord Tonality::chord_on(int degree, int size) const {
  const int root = wrap(tonic + semitones(degree), 12);
  Chord chord{root, {}, root};
  for (int i = 0; i < size; ++i) chord.intervals.push_back((semitones(degree + 2 * i) - semitones(degree)) % 12);
  std::ranges::sort(chord.intervals);
  return chord;
}

int Tonality::sharps() const {
  constexpr int kFlatsBeyondMajor[] = {0, 2, 4, -1, 1, 3, 5, 3, 3};
  return wrap(7 * tonic - kFlatsBeyondMajor[mode] + 5, 12) - 5;
}

std::string Tonality::name() const { return spelt(tonic, sharps()) + " " + modes()[mode].names[0]; }

}  // namespace sonoreel
