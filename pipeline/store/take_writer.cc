#include <fmt/format.h>

#include "pipeline/store/json.h"
#include "pipeline/store/take_file.h"
#include "pipeline/store/value_json.h"
#include "stages/base/numbers.h"
#include "stages/media/base64.h"

namespace sonoreel {
namespace {

template <class Items, class Write>
Json list_of(const Items& items, Write write) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(write(item));
  return list;
}

Json film_of(const TakeFile& take) {
  const Signature& signature = take.signature;
  std::vector<Sample> lengths(signature.clock.frames());
  for (int i = 0; i < count(lengths); ++i) lengths[i] = signature.clock.start(i + 1) - signature.clock.start(i);
  return {{"sample_rate", signature.clock.rate()},
          {"frame_rate", signature.frame_rate},
          {"bars", {signature.bars.left, signature.bars.right, signature.bars.top, signature.bars.bottom}},
          {"transitions", list_of(take.transitions,
                                  [](const Transition& t) {
                                    return Json{{"effect", t.effect_name()},
                                                {"frame", t.frame},
                                                {"first", t.first},
                                                {"last", t.last},
                                                {"contrast", t.contrast}};
                                  })},
          {"hits", take.hits},
          {"frame_lengths", lengths},
          {"signature", to_base64(signature.bytes())}};
}

Json piece_of(const Piece& piece) {
  return {{"start", piece.start}, {"end", piece.end},     {"cadence", piece.cadence}, {"key", piece.key.name()},
          {"tempo", piece.tempo}, {"style", piece.style}, {"theme", piece.theme},     {"recipe", piece.recipe}};
}

Json section_of(const Section& section) {
  Json parts = Json::array();
  for (int part = 0; part < kParts; ++part) {
    if (section.parts[part]) parts.push_back(part_names()[part]);
  }
  return {{"start", section.start},           {"role", section.role},
          {"material", section.material},     {"look", fmt::format("{:x}", section.look)},
          {"visit", section.visit},           {"intensity", section.intensity},
          {"key", section.key.name()},        {"parts", parts},
          {"pad_centre", section.pad_centre}, {"lead_centre", section.lead_centre}};
}

Json chord_of(const ChordSpan& span) {
  return {{"start", span.start},     {"name", span.chord.name(span.key.sharps())},
          {"root", span.chord.root}, {"intervals", span.chord.intervals},
          {"bass", span.chord.bass}, {"key", span.key.name()}};
}

Json notes_of(const std::vector<Note>& notes) {
  return list_of(notes, [](const Note& note) {
    Json json = {note.start, note.end - note.start, note.pitch, rounded(note.velocity, 1e5)};
    if (note.pan) json.push_back(rounded(*note.pan, 1e3));
    return json;
  });
}

}  // namespace

std::string TakeFile::text() const {
  std::string text;
  const auto add = [&](const char* name, const Json& value) {
    text += fmt::format("{}\n \"{}\": {}", text.empty() ? "{" : ",", name, json_text(value));
  };
  add("format", "sonoreel take");
  add("version", kVersion);
  add("style", style);
  add("key", music.key.name());
  add("tempo", music.tempo);
  add("score", json_of(score));
  add("styles", json_of(guests));
  if (!earlier.items.empty()) add("earlier", json_of(earlier));
  add("pieces", list_of(music.pieces, piece_of));
  add("sections", list_of(music.sections, section_of));
  add("shots", list_of(music.shots, [](const Shot& shot) {
        return Json{{"start", shot.start}, {"weight", shot.weight}};
      }));
  add("beats", music.beats);
  add("bars", list_of(music.bars, [](const Bar& bar) { return bar.beats; }));
  add("chords", list_of(music.chords, chord_of));
  add("motifs", list_of(music.motifs, [](const Motif& motif) {
        return list_of(motif, [](const MotifNote& note) { return Json{note.step, note.beat, note.length}; });
      }));
  add("rises", list_of(music.rises, [](const Span& rise) { return Json{rise.start, rise.end}; }));
  add("intensity", list_of(music.intensity, [](float level) { return rounded(level, 1e3); }));
  Json parts = Json::object();
  for (int part = 0; part < kParts; ++part) parts[part_names()[part]] = notes_of(music.notes[part]);
  add("notes", parts);
  add("edited", list_of(music.edited, [](const auto& line) {
        return Json{{"layer", line.first.first},
                    {"part", part_names()[static_cast<int>(line.first.second)]},
                    {"notes", notes_of(line.second)}};
      }));
  add("film", film_of(*this));
  return text + "\n}\n";
}

}  // namespace sonoreel
