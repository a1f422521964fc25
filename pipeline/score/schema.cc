#include "pipeline/score/schema.h"

#include <set>

#include "stages/base/numbers.h"
#include "stages/compose/direction.h"

namespace sonoreel {
namespace {

struct Standard {
  const char* name;
  double lufs;
  double true_peak;
};

constexpr Standard kStandards[] = {{"ebu", -23, -1}, {"r128", -23, -1},     {"ebu-r128", -23, -1}, {"atsc", -24, -2},
                                   {"a85", -24, -2}, {"atsc-a85", -24, -2}, {"streaming", -14, -1}};

Keys output_keys() {
  std::vector<std::string> names;
  for (const Standard& standard : kStandards) names.emplace_back(standard.name);
  names.emplace_back("off");
  return {
      key::number("loudness", -16, {-60, -5, "LUFS"},
                  "The integrated loudness. ebu is -23 with peaks to -1 dBTP, atsc -24 and -2, streaming -14 and -1. "
                  "off leaves the mix as it is: no gain, limiter or fades.")
          .or_words(names),
      key::number("true_peak", -1, {-40, 0, "dBTP"}, "The ceiling, after encoding. A named loudness brings its own."),
      key::choice("sample_rate", {"48000", "44100", "96000"}, "In Hz."),
      key::choice("bits", {"24", "16", "float"}, "Of WAV, AIFF, FLAC, MOV and MKV sound. 16 is dithered."),
      key::number("fade_in", 0.005, {0.001, 600, "s"}, "At the start of the score."),
      key::number("fade_out", 0.02, {0.001, 600, "s"}, "At its end."),
      key::choice("original", {"replace", "keep", "mix", "duck"},
                  "What becomes of the film's own sound. keep adds its tracks after the score, mix blends it in, and "
                  "duck also lowers the score under it."),
      key::free("tracks", "a list of track numbers",
                "The sound tracks, from 1, that are added up as the film's own sound; by default its main one."),
      key::number("balance", -3, {-60, 30, "LU"},
                  "For mix and duck: the score's loudness beside the film's own sound, before any ducking."),
      key::number("duck", 10, {0, 60, "LU"}, "For duck: the least by which the score stays under the film's sound."),
      key::choice("duck_for", {"foreground", "speech", "any"},
                  "For duck: what the score makes room for. foreground is speech, and sounds that stand out from the "
                  "ambience."),
      key::flag("overlay", false, "Draw scanlines and trajectories over the picture, which re-encodes it."),
      key::flag("tables", false, "As overlay, and widen the picture by a panel that shows each scanline's table.")};
}

Keys piece_keys() {
  return {
      moment_key("at", "Where the piece starts.").required(),
      moment_key(
          "until",
          "Where its last chord arrives, to ring away; by default it runs to the next piece, or to the film's end."),
      key::text("style", "a style's name, or a path", "Its own style."),
      key::text("key", "a key", "Its own key."),
      key::number("tempo", 0, {30, 300, "beats a minute"}, "Its own strict tempo.").optional(),
      key::integer("seed", 0, {0, 2147483647}, "Its own seed.").optional(),
      key::free("theme", "a name", "Pieces with the same one share the first one's tunes.")};
}

Keys picture_keys() {
  const std::string form = "a list of times";
  return {key::free("cuts", form, "Cuts that were missed."),
          key::free("not_cuts", form, "Transitions that are none, each by a time within two frames of it."),
          key::free("impacts", form, "Impacts that were missed."),
          key::free("not_impacts", form, "Impacts that are none, likewise.")};
}

Keys reverb_keys() {
  return {key::number("time", 2.4, {0.1, 60, "s"}, "How long it takes to fall by 60 dB."),
          key::number("damping", 0.4, {0, 1}, "How much sooner the treble dies."),
          key::number("predelay", 0.02, {0, 0.5, "s"}, "The gap before it starts."),
          key::number("highpass", 140, {5, 2000, "Hz"}, "Keeps the bass out of it."),
          key::number("gain", 0, {-60, 20, "dB"}, "Its level.")};
}

}  // namespace

Keys score_keys() {
  return {
      key::integer("format", ScoreFile::kFormat, {1, ScoreFile::kFormat}, "The version of the score format."),
      key::text("extends", "a preset's name, or a path",
                "A score to start from. Tables merge key by key; lists, and elements that change type, are replaced."),
      key::text("style", "a style's name, a path, or auto",
                "The ensemble and the manner of writing, under the score's own settings. auto chooses from the film; "
                "`sonoreel styles` lists them."),
      key::text("soundfont", "a path",
                "Play the composed parts from this SoundFont, each with its layer's General MIDI program."),
      key::integer("seed", 0, {0, 2147483647}, "Another seed gives another take."),
      key::text("take", "a path", "Play this saved take, and follow a new cut with it. Its score lies under this one."),
      key::flag("fit", false, "With a take: arrange its themes over this film, whatever it shows."),
      key::text("notes", "a path",
                "Play the notes and the tempo map of this MIDI file, each track on the layer of its name."),
      moment_key("from", "The in point: the music starts on this frame."),
      moment_key("to", "The out point: the last chord arrives on this frame, and rings away."),
      key::table("output", output_keys(), "What is delivered."),
      key::table("compose", Direction::keys(), "What the composer is asked for."),
      key::free("part", "tables by name", "How each part is written."),
      key::tables("cue", Cue::keys(), "Directions for a span or a moment."),
      key::tables("piece", piece_keys(), "Several pieces, with silence between."),
      key::table("picture", picture_keys(), "Corrections to what was found in the picture."),
      key::table("reverb", reverb_keys(), "The room to which layers send."),
      key::free("scale", "tables by name", "The frequencies of lines."),
      key::free("image", "tables by name", "What sonographs play."),
      key::free("path", "tables by name", "Trajectories over the frames."),
      key::free("layer", "tables by name", "What sounds.")};
}

Settings top_settings(const ScoreFile& score, double duration) {
  return {with_instruments(score.root()), score_keys(), "", duration};
}

OutputSettings::OutputSettings(const Settings& top) {
  const Settings output = top.table("output");
  sample_rate = std::stoi(output.word("sample_rate"));
  format = output.choice<SampleFormat>("bits");
  true_peak = output.number("true_peak");
  if (output.word("loudness").empty()) loudness = output.number("loudness");
  for (const Standard& standard : kStandards) {
    if (output.word("loudness") != standard.name) continue;
    loudness = standard.lufs;
    if (!output.has("true_peak")) true_peak = standard.true_peak;
  }
  fade_in = output.number("fade_in");
  fade_out = output.number("fade_out");
  original = output.choice<Original>("original");
  if (output.has("tracks")) {
    const std::vector<double> numbers = output.numbers("tracks", {1, 1000});
    for (const double number : std::set(numbers.begin(), numbers.end())) {
      if (number != std::floor(number)) output.fail("tracks", "takes whole numbers, like [1, 2]");
      tracks.push_back(nearest(number));
    }
  }
  balance = output.number("balance");
  duck = output.number("duck");
  duck_for = output.choice<DuckFor>("duck_for");
  overlay_tables = output.flag("tables");
  overlay = output.flag("overlay") || overlay_tables;
}

ReverbSettings::ReverbSettings(const Settings& top) {
  const Settings reverb = top.table("reverb");
  room = {reverb.number("time"), reverb.number("damping"), reverb.number("predelay")};
  gain = reverb.number("gain");
  highpass = reverb.number("highpass");
}

}  // namespace sonoreel
