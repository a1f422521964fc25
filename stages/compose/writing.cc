#include "stages/compose/writing.h"

#include "stages/base/text.h"

namespace sonoreel {
namespace {

constexpr const char* kLevels[] = {"calm", "flowing", "busy"};

std::string_view marks_of(Part part) {
  return is_drum(part) ? "xmosgtc" : part == Part::kLead ? "x" : "123456789rtfoapncdu";
}

// Each level's figures, between bars.
std::array<std::string_view, 3> usual_figures(Part part) {
  switch (part) {
    case Part::kBass:
      return {"r - - -", "r - -r - | r -r - f | r - r -a", "r -r -r fa | r r rr fa | rr rr rr ra"};
    case Part::kArp:
      return {"1 2 3 2 | 1 .2 . 3 | 4 .3 .1 2", "12 3 4 32 | 1 23 .4 32 | 43 1 43 1",
              "12 34 32 32 | 13 24 13 23 | 43 14 31 32 | 13 43 23 53"};
    case Part::kLead:
      return {"x - x x x - - . | x -x x - x - - . | x - - x x - - .",
              "x xx x - x - - . | x -x xx x x - - . | xx x - x x - - .",
              "xx x xx x x - - . | x xx -x x x - x . | x -x xx xx x - - ."};
    case Part::kKick:
      return {"x . . .", "x . x . | x .x . x", "x . x .x | x .x . x | x x x xx"};
    case Part::kTick:
      return {". x . x", ". x . xm | .m x .m x", ".m xm mm xm | . xm .m xm"};
    default:
      return {"c - - -", "c - - -", "c - - -"};
  }
}

}  // namespace

Keys Writing::keys() {
  const std::string form = "a list of figures";
  const Range notes{12, 120};
  return {
      key::free(
          "calm", form,
          "What it plays at a low intensity. Each scene takes one. The lead's are its tune's rhythm, two bars long."),
      key::free("flowing", form, "At a middling intensity."),
      key::free("busy", form, "At a high one."),
      key::free("fills", form, "For the last bar of a phrase, when the music is not calm."),
      key::integer("low", 48, notes, "Its lowest note; 60 is middle C.").optional(),
      key::integer("high", 84, notes, "Its highest, at least an octave above.").optional(),
      key::number("enters", 0, {0, 2},
                  "The intensity from which it plays. Above 1 it plays only where a cue asks for it.")
          .optional(),
      key::choice(
          "voicing", {"close", "open", "rootless", "guitar"},
          "The notes that a figure's digits count: the chord's from low up; root, fifth, octave and tenth; the same "
          "as close without a seventh chord's root; or the strings of a shape that a hand can hold."),
      key::flag("rings", false, "Notes ring until the chord or the bar changes, as with a pedal."),
      key::number("gate", 1, {0.05, 4}, "Otherwise, the share of its written length that a note is held.").optional(),
      key::number("thinning", 0, {0, 1}, "How many notes off the strong beats are left out as the intensity falls.")};
}

Writing Writing::usual(Part part) {
  constexpr PerPart<std::array<int, 2>> kRanges = {{{{52, 78}, {29, 47}, {65, 86}, {60, 86}}}};
  constexpr PerPart<double> kEntries = {{0, 0.3, 0.1, 0.36, 0.62, 0.52}};
  Writing writing{.low = kRanges[part][0],
                  .high = kRanges[part][1],
                  .enters = kEntries[part],
                  .gate = part == Part::kArp ? 2.0 : 1.0};
  for (size_t level = 0; level < writing.figures.size(); ++level) {
    for (const std::string_view text : split(usual_figures(part)[level], "|"))
      writing.figures[level].push_back(Figure::parse(text, marks_of(part)));
  }
  return writing;
}

Writing Writing::read(const Settings& settings, Part part) {
  Writing writing = usual(part);
  const auto read_figures = [&](const char* name, std::vector<Figure>& list) {
    if (!settings.has(name)) return;
    if (part == Part::kPad) settings.fail(name, "the pad holds the chords, and takes no figures");
    list.clear();
    for (const std::string& text : settings.texts(name))
      list.push_back(settings.parsed(name, [&] { return Figure::parse(text, marks_of(part)); }));
  };
  for (size_t level = 0; level < writing.figures.size(); ++level) {
    read_figures(kLevels[level], writing.figures[level]);
    if (writing.figures[level].empty()) settings.fail(kLevels[level], "needs a figure; for silence, give \". . . .\"");
  }
  read_figures("fills", writing.fills);
  if (settings.has("low")) writing.low = settings.integer("low");
  if (settings.has("high")) writing.high = settings.integer("high");
  if (!is_drum(part) && writing.high < writing.low + 12)
    settings.fail(settings.has("high") ? "high" : "low",
                  fmt::format("the range from {} to {} is less than an octave", writing.low, writing.high));
  if (settings.has("enters")) writing.enters = settings.number("enters");
  if (settings.has("gate")) writing.gate = settings.number("gate");
  writing.voicing = settings.choice<Voicing>("voicing");
  writing.rings = settings.flag("rings");
  writing.thinning = settings.number("thinning");
  return writing;
}

PerPart<Writing> usual_writings() {
  PerPart<Writing> writings;
  for (const Part part : kWrittenParts) writings[part] = Writing::usual(part);
  return writings;
}

PerPart<Writing> read_writings(const Settings& top) {
  if (!top.has("part")) return usual_writings();
  Keys parts;
  for (const Part part : kWrittenParts)
    parts.push_back(key::table(part_names()[static_cast<int>(part)], Writing::keys(), ""));
  if (!top.value("part").is_table()) top.fail("part", "takes a table for each part, like [part.bass]");
  const Settings all(top.value("part"), parts, "part", top.duration());
  PerPart<Writing> writings;
  for (const Part part : kWrittenParts)
    writings[part] = Writing::read(all.table(part_names()[static_cast<int>(part)]), part);
  return writings;
}

}  // namespace sonoreel
