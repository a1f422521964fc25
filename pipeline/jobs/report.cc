#include "pipeline/jobs/report.h"

#include "pipeline/jobs/inheritance.h"
#include "pipeline/store/json.h"
#include "stages/compose/midi.h"
#include "stages/look/character.h"

namespace sonoreel {
namespace {

constexpr int kReportVersion = 1;

Json seconds(const Clock& clock, Sample sample) { return rounded(clock.seconds(sample), 1e6); }

Json shots_of(const Take& music, const Reading& reading) {
  const Clock& clock = reading.clock;
  Json shots = Json::array();
  for (size_t i = 0; i < music.shots.size(); ++i) {
    const Shot& shot = music.shots[i];
    shots.push_back(
        {{"start", seconds(clock, shot.start)},
         {"end", seconds(clock, shot.end)},
         {"start_frame", shot.first_frame},
         {"end_frame", i + 1 < music.shots.size() ? music.shots[i + 1].first_frame : clock.frames()},
         {"transition", shot.transition},
         {"effect", i == 0 ? "start" : reading.transitions[i - 1].effect_name()},
         {"transition_frames",
          i == 0 ? std::array{0, 0} : std::array{reading.transitions[i - 1].first, reading.transitions[i - 1].last}},
         {"weight", rounded(shot.weight, 100)}});
  }
  return shots;
}

Json impacts_of(const Reading& reading) {
  Json impacts = Json::array();
  for (const Impact& impact : reading.impacts) {
    impacts.push_back({{"time", seconds(reading.clock, reading.clock.start(impact.frame))},
                       {"frame", impact.frame},
                       {"strength", rounded(impact.strength, 100)},
                       {"x", rounded(impact.x, 100)},
                       {"y", rounded(impact.y, 100)}});
  }
  return impacts;
}

Json pulses_of(const Reading& reading) {
  Json pulses = Json::array();
  for (const Pulse& pulse : reading.pulses) {
    Json landings = Json::array();
    for (const double landing : pulse.landings) landings.push_back(rounded(landing, 1e3));
    pulses.push_back({{"start", landings.front()},
                      {"end", landings.back()},
                      {"period", rounded(pulse.period(), 1e4)},
                      {"phase", rounded(fraction(pulse.landings.front() / pulse.period()), 1e3)},
                      {"confidence", rounded(pulse.confidence, 100)},
                      {"landings", landings}});
  }
  return pulses;
}

Json figures_of(const Character& film) {
  Json figures;
  for (const auto& [name, field] : kTraits) figures[std::string(name)] = rounded(film.*field, 100);
  return figures;
}

Json motif_of(const Motif& motif) {
  Json json = {{"steps", Json::array()}, {"half_beats", Json::array()}};
  for (size_t i = 0; i < motif.size(); ++i) {
    const double halves = 2 * (i + 1 < motif.size() ? motif[i + 1].beat - motif[i].beat : motif[i].length);
    json["steps"].push_back(motif[i].step);
    json["half_beats"].push_back(std::abs(halves - nearest(halves)) < 1e-6 ? Json(nearest(halves))
                                                                           : rounded(halves, 1e3));
  }
  return json;
}

Json sections_of(const Take& music, const Clock& clock) {
  Json sections = Json::array();
  for (const Section& section : music.sections) {
    Json parts = Json::array();
    for (int part = 0; part < kParts; ++part) {
      if (section.parts[part]) parts.push_back(part_names()[part]);
    }
    sections.push_back({{"start", seconds(clock, section.start)},
                        {"end", seconds(clock, section.end)},
                        {"role", section.role},
                        {"material", section.material},
                        {"intensity", rounded(section.intensity, 100)},
                        {"key", section.key.name()},
                        {"parts", parts}});
  }
  return sections;
}

Json span_of(const Span& span, const Clock& clock) {
  return {{"start", seconds(clock, span.start)}, {"end", seconds(clock, span.end)}};
}

template <class Spans>
Json spans_of(const Spans& spans, const Clock& clock) {
  Json list = Json::array();
  for (const Span& span : spans) list.push_back(span_of(span, clock));
  return list;
}

Json pieces_of(const Take& music, const std::string& style, const Clock& clock) {
  Json pieces = spans_of(music.pieces, clock);
  for (size_t i = 0; i < pieces.size(); ++i) {
    const Piece& piece = music.pieces[i];
    pieces[i].update({{"cadence", seconds(clock, piece.cadence)},
                      {"style", piece.style.empty() ? style : piece.style},
                      {"key", piece.key.name()},
                      {"bpm", rounded(piece.tempo, 100)},
                      {"theme", piece.theme}});
  }
  return pieces;
}

Json take_of(const Take& music, const Heritage& heritage, const Clock& clock) {
  if (!heritage.take) return {};
  const Kinship& kinship = heritage.take->kinship;
  const Conformed conformed(music);
  const auto with_sources = [&](const std::vector<Match>& matches) {
    Json list = spans_of(matches, clock);
    for (size_t i = 0; i < matches.size(); ++i)
      list[i]["from"] = rounded(clock.seconds(matches[i].start - matches[i].shift) / kinship.stretch, 1e6);
    return list;
  };
  return {{"fitted", heritage.fits},
          {"matched", rounded(clock.seconds(kinship.matched()) / clock.duration(), 1e3)},
          {"picture", with_sources(kinship.matches)},
          {"kept", spans_of(conformed.kept, clock)},
          {"moved", with_sources(conformed.moved)},
          {"written", spans_of(conformed.written, clock)}};
}

Json tempo_of(const Take& music, const Clock& clock) {
  Json tempo = {{"bpm", rounded(music.tempo, 100)}, {"beats", Json::array()}, {"bars", Json::array()}};
  for (size_t i = 0; i + 1 < music.beats.size(); ++i) tempo["beats"].push_back(seconds(clock, music.beats[i]));
  for (const Bar& bar : music.bars)
    tempo["bars"].push_back({{"start", seconds(clock, music.beats[bar.first_beat])}, {"beats", bar.beats}});
  return tempo;
}

}  // namespace

std::string report_json(Production& production, const Loudness& loudness, const std::string& output,
                        const Watch& watch) {
  const Clock& clock = production.clock();
  const Reading& reading = production.reading();
  const bool composed = production.plan().plays_composed_music;
  const Take& music = production.ensemble().take();
  Json cuts = Json::array();
  for (const Transition& transition : reading.transitions) {
    if (transition.kind() == Transition::Kind::kCut) cuts.push_back(transition.frame);
  }
  Json chords = Json::array();
  for (const ChordSpan& span : music.chords)
    chords.push_back({{"start", seconds(clock, span.start)},
                      {"end", seconds(clock, span.end)},
                      {"name", span.chord.name(span.key.sharps())}});
  Json motifs = Json::array();
  for (const Motif& motif : music.motifs) motifs.push_back(motif_of(motif));
  const Bars& bars = reading.bars;
  const Json report = {
      {"version", kReportVersion},
      {"input", production.film().path},
      {"output", output},
      {"duration", seconds(clock, clock.length())},
      {"frames", clock.frames()},
      {"frame_rate", rounded(reading.labels.frame_rate.value(), 1e6)},
      {"sample_rate", clock.rate()},
      {"samples", clock.length()},
      {"crop",
       {{"left", rounded(bars.left, 1e3)},
        {"right", rounded(bars.right, 1e3)},
        {"top", rounded(bars.top, 1e3)},
        {"bottom", rounded(bars.bottom, 1e3)}}},
      {"seed", production.ensemble().top().integer("seed")},
      {"layers", production.ensemble().audible_layer_names()},
      {"composed", composed},
      {"style", production.plan().score.style()},
      {"style_reason", !production.plan().style_reason.empty() ? production.plan().style_reason
                       : production.heritage().take            ? "the take or the score asks for it"
                                                               : "the score asks for it"},
      {"key", music.key.name()},
      {"cuts", cuts},
      {"shots", shots_of(music, reading)},
      {"impacts", impacts_of(reading)},
      {"pulses", pulses_of(reading)},
      {"character", figures_of(character_of(reading))},
      {"speech", spans_of(production.own_sound().speech(watch), clock)},
      {"pieces", pieces_of(music, production.plan().score.style(), clock)},
      {"take", take_of(music, production.heritage(), clock)},
      {"sections", sections_of(music, clock)},
      {"tempo", tempo_of(music, clock)},
      {"chords", chords},
      {"motifs", motifs},
      {"loudness",
       {{"integrated", rounded(loudness.integrated, 100)},
        {"range", rounded(loudness.range, 100)},
        {"true_peak", rounded(to_db(loudness.true_peak), 100)}}},
      {"warnings", watch.warnings()},
  };
  return json_text(report, 1) + "\n";
}

std::string midi_of(Production& production, const std::vector<Layer>& layers) {
  Ensemble& ensemble = production.ensemble();
  const Take& music = ensemble.take();
  std::vector<MidiTrack> tracks;
  for (const Layer& layer : layers) {
    const auto played = ensemble.performances().find(layer.name);
    if (played == ensemble.performances().end()) continue;
    for (MidiTrack& track : layer.tracks(music, played->second)) {
      for (Note& note : track.notes)
        note.end = std::min({note.end, layer.rests.next(note.start), ensemble.silences().next(note.start)});
      std::erase_if(track.notes, [&](const Note& note) {
        return layer.rests.holds(note.start) || ensemble.silences().holds(note.start);
      });
      tracks.push_back(std::move(track));
    }
  }
  return midi_file(music, tracks, production.clock().length(), production.reading().labels);
}

}  // namespace sonoreel
