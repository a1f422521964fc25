#include "stages/compose/direction.h"

#include "stages/base/error.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

std::vector<std::vector<int>> progressions_of(const Settings& settings, std::string_view key) {
  std::vector<std::vector<int>> progressions;
  for (const std::string& text : settings.texts(key)) {
    std::vector<int>& degrees = progressions.emplace_back();
    for (const std::string_view word : words(text)) degrees.push_back(word.size() == 1 ? word[0] - '1' : -1);
    if (count(degrees) != 4 || std::ranges::any_of(degrees, [](int degree) { return degree < 0 || degree > 6; }))
      settings.fail(key,
                    fmt::format("\"{}\" should be four degrees of the scale, from 1 to 7, like \"1 6 4 5\"", text));
  }
  return progressions;
}

}  // namespace

Keys Direction::keys() {
  const Range tempos{30, 300, "beats a minute"};
  auto modes = mode_names();
  modes.insert(modes.begin(), "auto");
  modes.insert(modes.end(), {"ionian", "aeolian"});
  return {
      key::text("key", "a key, or auto", "Like \"D dorian\" or \"Am\"; auto takes it from the film's palette.")
          .by_default("auto"),
      key::choice("mode", modes, "Fixes the mode, unless key names one."),
      key::number("mood", 0, {-1, 1}, "Leans the mode darker or brighter, if neither key nor mode fixes it."),
      key::flag("modulate", true, "Let a longer film visit related keys, unless the key is fixed."),
      key::free("chords", "a list of chord names", "Play this progression round and round instead of composing one."),
      key::integer("bars_per_chord", 1, {1, 16}, "How slowly the harmony moves."),
      key::number("sevenths", 0.3, {0, 1}, "How often a chord is enriched with a seventh or a ninth."),
      key::number("ninths", 0, {0, 1}, "How often such a chord has both."),
      key::free("modes", "a list of mode names",
                "Those that a film can get, from the darkest film's to the brightest's."),
      key::free("major", "a list of progressions",
                "Four degrees each, like \"1 6 4 5\", from which a scene in a major key takes one. By default they are "
                "composed."),
      key::free("minor", "a list of progressions", "The same for a minor key."),
      key::flag("loop", false, "Repeat a progression as it is, where it would be answered by a cadence."),
      key::number("tempo", 0, tempos,
                  "A strict tempo; auto chooses one that puts the moments that matter on strong beats.")
          .or_words({"auto"})
          .by_default("auto"),
      key::number("slowest", 68, tempos, "What the automatic tempo aims at in a still film."),
      key::number("fastest", 116, tempos, "And in a frantic one. A pulse or a hit can take it past either."),
      key::integer("beats_per_bar", 4, {2, 7}, "The metre."),
      key::flag("strict_bars", false,
                "Keep the metre in every bar, where one would stretch or shrink to meet a cue, and end on a bar line. "
                "By default, when the tempo is strict.")
          .optional(),
      key::number("swing", 0.5, {0.5, 0.75}, "The share of a pair of notes that the first takes; 0.67 is a triplet's."),
      key::choice("swung", {"eighths", "sixteenths"}, "Which notes swing."),
      key::number("rubato", 0, {0, 0.15},
                  "How much an automatic tempo moves on in the middle of a phrase, and holds back at its end."),
      key::number("looseness", 0, {0, 0.03, "s"},
                  "How far from its place a note may fall. Bar lines and whatever meets the picture stay exact."),
      key::number("intensity", 0.5, {0, 1}, "Makes the whole arrangement sparser or fuller."),
      key::number("density", 0.5, {0, 1}, "How many notes the moving parts play."),
      key::number("accents", 0.5, {0, 1},
                  "How many cuts are struck, and how strongly: at 0 none, at 0.5 a few, at 1 all."),
      key::number("impacts", 0.5, {0, 1},
                  "How much is made of what lands, stops or appears in a shot. At 0 nothing is struck, and the tempo "
                  "ignores any pulse."),
      key::flag("accelerando", true, "Lead into a big cut with a geometric accelerando."),
      key::flag("crash", false, "Strike big cuts on the tick part's crash cymbal, note 49."),
      key::number("breath", 0, {0, 8, "beats"}, "A silence before the climax."),
      key::integer("breakdown", 0, {0, 16, "bars"}, "How long the kick and the bass rest before it."),
      key::number("finale", 0.35, {0, 1}, "How hard the last chord is struck; from 0.7, like a big cut."),
      key::number("section", 10, {1, 600, "s"}, "The usual length of a section; by default it grows with the film's.")
          .optional(),
      key::free("steady", "a list of part names", "Parts that play in every section."),
      key::text("motif", "a path name",
                "The trajectory whose readings give the melody; by default one that follows the picture's edges.")};
}

Direction Direction::read(const Settings& settings) {
  Direction direction;
  direction.key = key_of(settings);
  if (settings.word("mode") != "auto") direction.mode = Tonality::parse("C " + settings.word("mode")).mode;
  // A key that names its mode overrules the mode key, which a preset may have set.
  const std::string key = lower(settings.text("key"));
  const bool says_major = key.find("maj") != std::string::npos || key.find("ion") != std::string::npos;
  if (direction.key && (direction.key->mode != kMajor || says_major)) direction.mode.reset();
  direction.mood = settings.number("mood");
  direction.chords = chords_of(settings);
  direction.modulates = settings.flag("modulate") && !direction.key && direction.chords.empty();
  direction.bars_per_chord = settings.integer("bars_per_chord");
  direction.sevenths = settings.number("sevenths");
  direction.ninths = settings.number("ninths");
  if (!settings.texts("modes").empty()) direction.modes.clear();
  for (const std::string& name : settings.texts("modes"))
    direction.modes.push_back(settings.parsed("modes", [&] { return Tonality::parse("C " + name).mode; }));
  direction.progressions = {progressions_of(settings, "major"), progressions_of(settings, "minor")};
  direction.loops = settings.flag("loop");
  direction.swing = settings.number("swing");
  direction.swung = settings.word("swung") == "eighths" ? 0.5 : 0.25;
  direction.rubato = settings.number("rubato");
  direction.looseness = settings.number("looseness");
  direction.accelerates = settings.flag("accelerando");
  direction.crashes = settings.flag("crash");
  direction.breath = settings.number("breath");
  direction.breakdown = settings.integer("breakdown");
  direction.finale = settings.number("finale");
  if (settings.word("tempo").empty()) direction.tempo = settings.number("tempo");
  direction.slowest = settings.number("slowest");
  direction.fastest = settings.number("fastest");
  if (direction.slowest > direction.fastest)
    settings.fail("slowest", fmt::format("is above fastest, which is {}", direction.fastest));
  direction.beats_per_bar = settings.integer("beats_per_bar");
  direction.strict_bars = settings.has("strict_bars") ? settings.flag("strict_bars") : direction.tempo.has_value();
  direction.intensity = settings.number("intensity");
  direction.density = settings.number("density");
  direction.accents = settings.number("accents");
  direction.impacts = settings.number("impacts");
  if (settings.has("section")) direction.section_seconds = settings.number("section");
  const auto parts = part_names();
  for (const std::string& name : settings.texts("steady")) {
    const auto found = std::ranges::find(parts, lower(name));
    if (found == parts.end())
      settings.fail("steady", fmt::format("\"{}\" is not a part; they are {}", name, join(parts)));
    direction.steady[found - parts.begin()] = true;
  }
  return direction;
}

}  // namespace sonoreel
