#include "stages/compose/cue.h"

#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

double hit_of(const Settings& settings) {
  const Value& hit = settings.value("hit");
  const bool sound = hit.type == Value::Type::kFlag || (hit.is_number() && hit.number >= 0 && hit.number <= 1);
  if (settings.has("hit") && !sound) settings.fail("hit", "takes true, or a weight from 0 to 1");
  return hit.number;
}

Signal intensity_of(const Settings& settings, Span span) {
  if (!settings.has("intensity")) return {};
  const std::vector<double> levels = settings.value("intensity").is_list() ? settings.numbers("intensity", {0, 1})
                                                                           : std::vector{settings.number("intensity")};
  if (levels.empty()) settings.fail("intensity", "is empty; give a number from 0 to 1, or several");
  return [levels, span](Sample at) {
    const double place = unit(Ratio{at - span.start, std::max<Sample>(span.length(), 1)}.value()) * (count(levels) - 1);
    const int whole = static_cast<int>(place);
    return mix(levels[whole], levels[std::min(whole + 1, count(levels) - 1)], place - whole);
  };
}

Cue read_cue(const Settings& settings, const Reading& reading) {
  const Sample length = reading.clock.length();
  Cue cue{{moment_of(settings, "at", reading), settings.has("until") ? moment_of(settings, "until", reading) : length}};
  if (cue.is_empty() && cue.start < length) settings.fail("until", "must come after at");
  cue.key = key_of(settings);
  cue.chords = chords_of(settings);
  cue.intensity = intensity_of(settings, cue);
  cue.end = std::min(cue.end, length);
  cue.silence = settings.flag("silence");
  cue.hit = hit_of(settings);
  if (settings.has("layers")) cue.layers = settings.texts("layers");
  if (settings.has("seed")) cue.seed = settings.integer("seed");
  if (settings.has("density")) cue.density = settings.number("density");
  if (settings.has("mood")) cue.mood = settings.number("mood");
  if (settings.has("tempo")) cue.tempo = settings.number("tempo");
  if (settings.has("take")) cue.take = settings.file("take");
  cue.locks = settings.has("take") || settings.flag("lock");
  cue.revises =
      settings.flag("revise") || (cue.locks && !cue.is_span()) || cue.seed || cue.density || cue.mood || cue.tempo;
  return cue;
}

}  // namespace

std::vector<Chord> chords_of(const Settings& settings) {
  std::vector<Chord> chords;
  for (const std::string& name : settings.texts("chords"))
    chords.push_back(settings.parsed("chords", [&] { return Chord::parse(name); }));
  return chords;
}

std::optional<Tonality> key_of(const Settings& settings) {
  if (!settings.has("key") || lower(trim(settings.text("key"))) == "auto") return {};
  return settings.parsed("key", [&] { return Tonality::parse(settings.text("key")); });
}

Keys Cue::keys() {
  Key intensity = key::free("intensity", "0 to 1, or a list of such numbers",
                            "How full and loud the music is. A list is a curve, spread evenly over the span.");
  intensity.range = {0, 1};
  return {moment_key("at", "Where the cue starts.").required(),
          moment_key("until", "Where it ends; by default at the next cue that is more than a hit, or with the film."),
          key::text("key", "a key", "The key for this span, like \"D dorian\"."),
          key::free("chords", "a list of chord names", "The chords, spread evenly over the span."),
          intensity,
          key::free("layers", "a list of layer names", "Exactly these layers play."),
          key::flag("silence", false, "Nothing sounds, not even the reverb."),
          key::free("hit", "true, or a weight from 0 to 1", "Strike at the cue's start, as at a big cut."),
          key::integer("seed", 0, {0, 2147483647}, "Compose this span again, with another tune and other chords.")
              .optional(),
          key::number("density", 0.5, {0, 1}, "How many notes the moving parts play here.").optional(),
          key::number("mood", 0, {-1, 1}, "Darkens or brightens the mode here, by up to three steps.").optional(),
          key::number("tempo", 0, {30, 300, "beats a minute"}, "The tempo here.").optional(),
          key::flag("revise", false,
                    "Write the cue into the finished music, which stays as it is elsewhere. seed, density, mood and "
                    "tempo imply this, and so does playing a take."),
          key::flag("lock", false, "With a take: no other cue writes this span again."),
          key::text("take", "a path", "Lock the span to this take's music, whatever else changes.")};
}

std::vector<Cue> read_cues(const std::vector<Settings>& tables, const Reading& reading) {
  std::vector<Cue> cues;
  cues.reserve(tables.size());
  for (const Settings& settings : tables) cues.push_back(read_cue(settings, reading));
  for (size_t i = 0; i < cues.size(); ++i) {
    if (tables[i].has("until")) continue;
    for (const Cue& other : cues) {
      // A revision must not move the end of a cue that the rest of the music was written to.
      if (other.is_span() && other.start > cues[i].start && (cues[i].revises || !other.revises))
        cues[i].end = std::min(cues[i].end, other.start);
    }
    cues[i].intensity = intensity_of(tables[i], cues[i]);
  }
  return cues;
}

}  // namespace sonoreel
