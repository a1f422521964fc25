// An ensemble's layers: which are heard, where, and what they play.
#include "pipeline/score/ensemble.h"
#include "stages/compose/midi_import.h"
#include "stages/elements/instruments/sampler.h"

namespace sonoreel {
namespace {

// Notes of a part belong to the ensemble in whose piece they start. Those that were written for one layer are its own.
std::vector<Note> notes_for(const Take& music, const std::string& layer, const Performance& performance,
                            const std::vector<Span>& stage) {
  std::vector<Note> notes = music.notes_of(layer, performance);
  if (!music.edited.contains({layer, performance.part}))
    std::erase_if(notes, [&](const Note& note) { return span_at(stage, note.start) == nullptr; });
  return notes;
}

}  // namespace

std::vector<MidiTrack> Layer::tracks(const Take& music, const std::vector<Performance>& performances) const {
  std::vector<MidiTrack> all;
  for (const Performance& performance : performances) {
    MidiTrack& track = all.emplace_back(MidiTrack{name, performance.part, notes_for(music, name, performance, stage),
                                                  program.value_or(usual_program(performance.part))});
    // On the drum channel the key picks the drum, and transposing only tunes our own.
    for (Note& note : track.notes) note.pitch += is_drum(track.part) ? 0 : performance.transpose;
    std::erase_if(track.notes, [](const Note& note) { return note.pitch < 0 || note.pitch > 127; });
  }
  return all;
}

std::vector<Span> Ensemble::stage() {
  std::vector<Span> spans;
  for (const Billing& billing : host().billings_) {
    if (billing.players == this) spans.push_back(billing.place);
  }
  return spans;
}

std::vector<Note> Ensemble::perform(const Performance& performance) {
  host().performances_[performer_].push_back(performance);
  return notes_for(take(), performer_, performance, stage());
}

bool Ensemble::is_audible(const Settings& layer) const {
  const bool any_solo = std::ranges::any_of(layers_.settings, [](const Settings& other) { return other.flag("solo"); });
  return !layer.flag("mute") && (layer.flag("solo") || !any_solo);
}

void Ensemble::add_rests(const std::string& name, Layer& layer) {
  // Between any two cue boundaries, the last cue that lists layers decides.
  std::vector<Sample> edges;
  for (const Cue& cue : cues_) {
    if (cue.layers) edges.insert(edges.end(), {cue.start, cue.end});
  }
  std::ranges::sort(edges);
  for (size_t i = 0; i + 1 < edges.size(); ++i) {
    const auto cue =
        std::find_if(cues_.rbegin(), cues_.rend(), [&](const Cue& c) { return c.layers && c.holds(edges[i]); });
    const bool left_out = cue != cues_.rend() && std::ranges::count(cue->layers.value(), name) == 0;
    if (left_out && edges[i] < edges[i + 1]) layer.rests.add({edges[i], edges[i + 1]});
  }

  // It dies away at the end of a piece, unless it goes straight on into another.
  Sample silent_from = 0;
  Sample fade = 0;
  const auto rest_until = [&](Sample end) {
    if (silent_from < end) layer.rests.add({silent_from, end}, fade);
  };
  for (const Billing& billing : host().billings_) {
    if (billing.players != this) continue;
    rest_until(billing.place.start);
    silent_from = billing.place.end;
    fade = billing.place.cadence ? (billing.place.end - *billing.place.cadence) * 5 / 6
                                 : std::min<Sample>(clock().rate() / 2, billing.place.length() / 2);
  }
  rest_until(clock().length());
}

Layer Ensemble::build_layer(const std::string& name) {
  for (const auto& guest : guests_) {
    if (name.starts_with(guest->prefix_) && std::ranges::count(layers_.names(), name) == 0)
      return guest->build_layer(name.substr(guest->prefix_.size()));
  }
  Ensemble& all = host();
  performer_ = prefix_ + name;
  all.performances_.erase(performer_);
  const Settings& settings = layers_.settings[layers_.find(name, top_, "layer")];
  Layer layer{performer_, instrument(name, top_, "layer"), Channel(settings, *this), Rests(clock().rate()), {}};
  layer.stage = stage();
  if (host_ != nullptr)
    layer.room = 1 + static_cast<int>(std::ranges::find(all.guests_, this, &std::unique_ptr<Ensemble>::get) -
                                      all.guests_.begin());
  if (settings.has("program")) layer.program = settings.integer("program") - 1;
  if (layer.channel.sends()) all.in_use_.insert("reverb");
  if (layer.instrument->has_marks()) all.in_use_.insert("overlay");
  if (const auto played = all.performances_.find(layer.name); played != all.performances_.end()) {
    for (Performance& performance : played->second) performance.transpose += layer.instrument->transposition();
    if (top_.has("soundfont")) {
      all.in_use_.insert("soundfont");
      top_.parsed("soundfont", [&] { check_soundfont(top_.file("soundfont")); });
      if (known_)
        layer.instrument = make_sampler(top_.file("soundfont"), layer.tracks(take(), played->second), clock().rate());
    }
  }
  add_rests(name, layer);
  return layer;
}

std::vector<std::pair<Ensemble*, std::string>> Ensemble::audible() const {
  std::vector<std::pair<Ensemble*, std::string>> all;
  std::set<const Ensemble*> seen;
  for (const Billing& billing : billings_) {
    if (!seen.insert(billing.players).second) continue;
    for (const Settings& layer : billing.players->layers_.settings) {
      if (billing.players->is_audible(layer)) all.emplace_back(billing.players, layer.name());
    }
  }
  return all;
}

std::vector<std::string> Ensemble::audible_layer_names() const {
  std::vector<std::string> names;
  for (const auto& [players, name] : audible()) names.push_back(players->prefix_ + name);
  return names;
}

std::vector<Chair> Ensemble::chairs(const Take& music) const {
  std::vector<Chair> all;
  for (const auto& [players, name] : audible()) {
    const std::string layer = players->prefix_ + name;
    if (!known_ || !known_->contains(layer)) continue;
    for (const Performance& performance : known_->at(layer))
      all.push_back({layer, performance, notes_for(music, layer, performance, players->stage()), players->stage()});
  }
  return all;
}

std::vector<Layer> Ensemble::build_audible_layers() {
  if (layers_.settings.empty() && std::ranges::count(billings_, this, &Billing::players) > 0)
    top_.fail("layer", "the score has none, so nothing would sound; add one, or start with extends = \"default\"");
  std::vector<Layer> layers;
  for (const auto& [players, name] : audible()) layers.push_back(players->build_layer(name));
  return layers;
}

std::vector<ReverbSettings> Ensemble::rooms() const {
  std::vector<ReverbSettings> all = {ReverbSettings(top_)};
  for (const auto& guest : guests_) all.emplace_back(guest->top_);
  return all;
}

}  // namespace sonoreel
