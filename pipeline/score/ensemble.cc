#include "pipeline/score/ensemble.h"

#include "stages/base/limits.h"
#include "stages/base/text.h"
#include "stages/compose/composer.h"
#include "stages/elements/instruments/sampler.h"
#include "stages/elements/signals.h"

namespace sonoreel {
namespace {

// Enough for a rehearsal's elements to look things up in.
Take placeholder(const Clock& clock) {
  Take music;
  music.sample_rate = clock.rate();
  music.sections = {{0, clock.length()}};
  music.beats = {0, clock.length()};
  music.chords = {{0, clock.length(), music.key.chord_on(0), music.key}};
  music.intensity = {0};
  return music;
}

}  // namespace

template <class KindOf, class Element>
void Ensemble::Shelf<KindOf, Element>::declare(const Settings& top, const std::vector<KindOf>& known,
                                               const std::string& selector, const Keys& common, int most) {
  const Value& all = top.value(sort);
  if (top.has(sort) && !all.is_table()) top.fail(sort, fmt::format("takes named tables, like [{}.main]", sort));
  if (count(all.items) > most)
    top.fail(sort, fmt::format("there are {}, past the limit of {} {}s", all.items.size(), most, sort));
  for (const Value& table : all.items) {
    auto [kind, checked] =
        settings_by_kind(table, known, selector, common, sort + "." + table.name, top.duration(), names());
    kinds.push_back(kind);
    settings.push_back(std::move(checked));
  }
  built.resize(settings.size());
  reads.resize(settings.size());
}

template <class KindOf, class Element>
std::vector<std::string> Ensemble::Shelf<KindOf, Element>::names() const {
  std::vector<std::string> all;
  all.reserve(settings.size());
  for (const Settings& element : settings) all.push_back(element.name());
  return all;
}

template <class KindOf, class Element>
size_t Ensemble::Shelf<KindOf, Element>::find(const std::string& name, const Settings& user,
                                              std::string_view key) const {
  const auto found = std::ranges::find(settings, name, &Settings::name);
  if (found != settings.end()) return found - settings.begin();
  const std::string help = settings.empty() ? fmt::format("add [{}.{}]", sort, name)
                                            : fmt::format("the nearest is \"{}\"", nearest_name(name, names()));
  user.fail(key, fmt::format("there is no {} \"{}\"; {}", sort, name, help));
}

Ensemble::Ensemble(const ScoreFile& score, Supplies& supplies, std::optional<Performances> known)
    : supplies_(supplies),
      known_(std::move(known)),
      top_(top_settings(score, supplies.reading().clock.duration())),
      silences_(supplies.reading().clock.rate()) {
  scales_.declare(top_, scale_kinds(), "type", {}, limits::kElements);
  images_.declare(top_, image_kinds(), "source", Image::keys(), limits::kElements);
  paths_.declare(top_, path_kinds(), "type", Path::keys(), limits::kElements);
  layers_.declare(top_, instrument_kinds(), "type", Channel::keys(), limits::kLayers);
  const std::vector<Settings> tables = top_.tables("cue");
  cues_ = read_cues(tables, supplies.reading());
  for (size_t i = 0; i < cues_.size(); ++i) {
    if (cues_[i].silence && cues_[i].start < cues_[i].end) silences_.add(cues_[i].start, cues_[i].end);
    for (const std::string& name : tables[i].texts("layers")) {
      layers_.find(name, tables[i], "layers");
      if (!known_ || !known_->contains(name)) continue;
      for (const Performance& performance : known_->at(name)) cues_[i].parts[performance.part] = true;
    }
  }
}

std::vector<MidiTrack> Layer::tracks(const Take& music, const std::vector<Performance>& performances) const {
  std::vector<MidiTrack> all;
  for (const Performance& performance : performances) {
    MidiTrack& track = all.emplace_back(MidiTrack{name, performance.part, music.notes_of(performance),
                                                  program.value_or(usual_program(performance.part))});
    // On the drum channel the key picks the drum, and transposing only tunes our own.
    for (Note& note : track.notes) note.pitch += is_drum(track.part) ? 0 : performance.transpose;
    std::erase_if(track.notes, [](const Note& note) { return note.pitch < 0 || note.pitch > 127; });
  }
  return all;
}

void Ensemble::add_hits(const std::vector<Sample>& moments) {
  for (const Sample at : moments) cues_.push_back({.start = at, .end = clock().length(), .hit = 1});
}

int64_t Ensemble::guarded(const std::string& path, const Settings& user, std::string_view key,
                          const std::function<void()>& build) {
  if (const auto first = std::ranges::find(under_way_, path, &UnderWay::path); first != under_way_.end()) {
    std::string cycle;
    for (auto step = first; step != under_way_.end(); ++step) cycle += step->path + " -> ";
    user.fail(key, "makes a cycle: " + cycle + path);
  }
  if (count(under_way_) >= limits::kReferenceDepth)
    user.fail(key, fmt::format("references are nested past the limit of {}", limits::kReferenceDepth));
  in_use_.insert(path);
  under_way_.push_back({path, 1});
  build();
  const int64_t reads = under_way_.back().reads;
  under_way_.pop_back();
  return reads;
}

// Images that each use the one before twice would double the work at every step, with no cycle to show for it.
void Ensemble::count_reads(int64_t reads, const Settings& user, std::string_view key) {
  if (under_way_.empty() || (under_way_.back().reads += reads) <= limits::kReadsPerValue) return;
  user.fail(key, fmt::format("one value would consult more than the limit of {} images, paths and layers",
                             limits::kReadsPerValue));
}

template <class KindOf, class Element, class Build>
const Element& Ensemble::resolve(Shelf<KindOf, Element>& shelf, const std::string& name, const Settings& user,
                                 std::string_view key, Build build) {
  const size_t i = shelf.find(name, user, key);
  if (!shelf.built[i])
    shelf.reads[i] = guarded(shelf.settings[i].path(), user, key,
                             [&] { shelf.built[i] = build(*shelf.kinds[i], shelf.settings[i]); });
  count_reads(shelf.reads[i], user, key);
  return *shelf.built[i];
}

const Scale& Ensemble::scale(const std::string& name, const Settings& user, std::string_view key) {
  return resolve(scales_, name, user, key, [&](const ScaleKind& kind, const Settings& settings) {
    return std::make_unique<Scale>(kind.make(settings, *this));
  });
}

const Image& Ensemble::image(const std::string& name, const Settings& user, std::string_view key) {
  return resolve(images_, name, user, key, [&](const ImageKind& kind, const Settings& settings) {
    return std::make_unique<Image>(kind.make(settings, *this), settings, *this);
  });
}

const Path& Ensemble::path(const std::string& name, const Settings& user, std::string_view key) {
  return resolve(paths_, name, user, key,
                 [&](const PathKind& kind, const Settings& settings) { return kind.make(settings, *this); });
}

std::unique_ptr<Instrument> Ensemble::instrument(const std::string& name, const Settings& user, std::string_view key) {
  const size_t i = layers_.find(name, user, key);
  std::unique_ptr<Instrument> made;
  count_reads(guarded(layers_.settings[i].path(), user, key,
                      [&] { made = layers_.kinds[i]->make(layers_.settings[i], *this); }),
              user, key);
  return made;
}

Signal Ensemble::signal(const std::string& name, const Settings& user, std::string_view key) {
  if (const auto made = signals_.find(name); made != signals_.end()) return made->second;
  if (const auto kind = std::ranges::find(signal_kinds(), name, &SignalKind::name); kind != signal_kinds().end())
    return signals_[name] = kind->make(*this);
  const size_t dot = name.rfind('.');
  const auto readings = point_reading_names();
  const auto reading = std::ranges::find(readings, name.substr(dot + 1));
  if (dot == std::string::npos || reading == readings.end() ||
      std::ranges::count(paths_.names(), name.substr(0, dot)) == 0)
    return {};
  return path_signal(path(name.substr(0, dot), user, key), static_cast<PointReading>(reading - readings.begin()),
                     *this);
}

std::vector<std::string> Ensemble::signal_names() const {
  std::vector<std::string> names;
  std::ranges::transform(signal_kinds(), std::back_inserter(names), &SignalKind::name);
  for (const std::string& path : paths_.names()) {
    for (const std::string& reading : point_reading_names()) names.push_back(fmt::format("{}.{}", path, reading));
  }
  return names;
}

Direction Ensemble::direction() {
  const Settings settings = top_.table("compose");
  Direction direction = Direction::read(settings);
  if (settings.has("motif"))
    direction.motif_path = [&motif = Patchbay::path(settings, "motif")](Sample at) { return motif.at(at); };
  direction.writing = read_writings(top_);
  direction.cues = cues_;
  // Muted layers count too, so that muting one does not rewrite the others.
  for (const auto& [layer, parts] : known_.value_or(Performances())) {
    for (const Performance& performance : parts) direction.played[performance.part] = true;
  }
  return direction;
}

const Reading& Ensemble::reading() {
  in_use_.insert("reading");
  return supplies_.reading();
}

Random Ensemble::random() {
  in_use_.insert("seed");
  return Random(top_.integer("seed"));
}

const Take& Ensemble::take() {
  if (!take_) {
    guarded("compose", top_.table("compose"), "motif", [&] {
      const Direction asked = direction();
      const Reading& seen = reading();
      const Random stream = random().fork("compose");
      take_ = known_ ? compose(seen, supplies_.give(FramesNeed()), asked, stream) : placeholder(clock());
    });
  }
  return take_.value();
}

std::vector<Note> Ensemble::perform(const Performance& performance) {
  performances_[performer_].push_back(performance);
  return take().notes_of(performance);
}

bool Ensemble::is_audible(const Settings& layer) const {
  const bool any_solo = std::ranges::any_of(layers_.settings, [](const Settings& other) { return other.flag("solo"); });
  return !layer.flag("mute") && (layer.flag("solo") || !any_solo);
}

Layer Ensemble::build_layer(const std::string& name) {
  performer_ = name;
  performances_.erase(name);
  const Settings& settings = layers_.settings[layers_.find(name, top_, "layer")];
  Layer layer{name, instrument(name, top_, "layer"), Channel(settings, *this), Rests(clock().rate()), {}};
  if (settings.has("program")) layer.program = settings.integer("program") - 1;
  if (layer.channel.sends()) in_use_.insert("reverb");
  if (layer.instrument->has_marks()) in_use_.insert("overlay");
  if (const auto played = performances_.find(name); played != performances_.end()) {
    for (Performance& performance : played->second) performance.transpose += layer.instrument->transposition();
    if (top_.has("soundfont")) {
      in_use_.insert("soundfont");
      top_.parsed("soundfont", [&] { check_soundfont(top_.file("soundfont")); });
      if (known_)
        layer.instrument = make_sampler(top_.file("soundfont"), layer.tracks(take(), played->second), clock().rate());
    }
  }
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
    if (left_out && edges[i] < edges[i + 1]) layer.rests.add(edges[i], edges[i + 1]);
  }
  return layer;
}

std::vector<Layer> Ensemble::build_audible_layers() {
  if (layers_.settings.empty())
    top_.fail("layer", "the score has none, so nothing would sound; add one, or start with extends = \"default\"");
  std::vector<Layer> layers;
  for (const Settings& settings : layers_.settings) {
    if (is_audible(settings)) layers.push_back(build_layer(settings.name()));
  }
  return layers;
}

void Ensemble::check_everything() {
  for (const Settings& settings : layers_.settings) {
    if (!is_audible(settings) || !performances_.contains(settings.name())) build_layer(settings.name());
  }
  for (const std::string& name : scales_.names()) scale(name, top_, "scale");
  for (const std::string& name : images_.names()) image(name, top_, "image");
  for (const std::string& name : paths_.names()) path(name, top_, "path");
  take();
}

}  // namespace sonoreel
