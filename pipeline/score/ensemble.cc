#include "pipeline/score/ensemble.h"

#include "stages/base/limits.h"
#include "stages/base/text.h"
#include "stages/elements/signals.h"

namespace sonoreel {

template <class KindOf, class Element>
void Ensemble::Shelf<KindOf, Element>::declare(const Settings& top, const std::string& prefix,
                                               const std::vector<KindOf>& known, const std::string& selector,
                                               const Keys& common, int most) {
  const Value& all = top.value(sort);
  if (top.has(sort) && !all.is_table()) top.fail(sort, fmt::format("takes named tables, like [{}.main]", sort));
  if (count(all.items) > most)
    top.fail(sort, fmt::format("there are {}, past the limit of {} {}s", all.items.size(), most, sort));
  for (const Value& table : all.items) {
    // A setting of one of the host's layers means nothing to a guest that has no such layer.
    if (!prefix.empty() && table.find(selector) == nullptr) continue;
    auto [kind, checked] =
        settings_by_kind(table, known, selector, common, prefix + sort + "." + table.name, top.duration(), names());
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
size_t Ensemble::Shelf<KindOf, Element>::refuse(const std::string& name, const Settings& user,
                                                std::string_view key) const {
  const std::string help = settings.empty() ? fmt::format("add [{}.{}]", sort, name)
                                            : fmt::format("the nearest is \"{}\"", nearest_name(name, names()));
  user.fail(key, fmt::format("there is no {} \"{}\"; {}", sort, name, help));
}

template struct Ensemble::Shelf<InstrumentKind, Instrument>;

Ensemble::Ensemble(const ScoreFile& score, Supplies& supplies, std::optional<Performances> known,
                   const Heritage* heritage, Ensemble* host)
    : score_(score),
      supplies_(supplies),
      known_(std::move(known)),
      heritage_(heritage),
      host_(host),
      prefix_(host != nullptr ? score.style() + "-" : ""),
      top_(top_settings(score, supplies.reading().clock.duration())),
      silences_(supplies.reading().clock.rate()) {
  scales_.declare(top_, prefix_, scale_kinds(), "type", {}, limits::kElements);
  images_.declare(top_, prefix_, image_kinds(), "source", Image::keys(), limits::kElements);
  paths_.declare(top_, prefix_, path_kinds(), "type", Path::keys(), limits::kElements);
  layers_.declare(top_, prefix_, instrument_kinds(), "type", Channel::keys(), limits::kLayers);
  if (host == nullptr) bill_pieces();
  take_cues();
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
  host().in_use_.insert(path.substr(prefix_.size()));
  under_way_.push_back({path, 1});
  build();
  const int64_t reads = under_way_.back().reads;
  under_way_.pop_back();
  return reads;
}

// Images that each use the one before twice would double the work at every step, with no cycle to show for it.
void Ensemble::count_reads(int64_t reads, const Settings& user, std::string_view key) {
  if (under_way_.empty()) return;
  under_way_.back().reads += reads;
  if (under_way_.back().reads <= limits::kReadsPerValue) return;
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
  return resolve(paths_, name, user, key, [&](const PathKind& kind, const Settings& settings) {
    std::unique_ptr<Path> made = kind.make(settings, *this);
    made->plug_in(*this);
    return made;
  });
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
  for (const auto& [suffix, summary] : summaries()) {
    const std::string owner = name.substr(0, name.size() - std::min(name.size(), suffix.size() + 1));
    if (name != fmt::format("{}.{}", owner, suffix) || std::ranges::count(paths_.names(), owner) == 0) continue;
    const Path& centre = path(owner, user, key);
    return signals_[name] = statistic_signal(summary, centre.frames(*this), centre.region(), *this);
  }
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
    for (const auto& [suffix, summary] : summaries()) names.push_back(fmt::format("{}.{}", path, suffix));
  }
  return names;
}

const Reading& Ensemble::reading() {
  host().in_use_.insert("reading");
  return supplies_.reading();
}

Random Ensemble::random() {
  host().in_use_.insert("seed");
  return Random(top_.integer("seed"));
}

void Ensemble::check_everything() {
  for (const Settings& settings : layers_.settings) {
    if (!is_audible(settings) || !host().performances_.contains(prefix_ + settings.name()))
      build_layer(settings.name());
  }
  for (const std::string& name : scales_.names()) scale(name, top_, "scale");
  for (const std::string& name : images_.names()) image(name, top_, "image");
  for (const std::string& name : paths_.names()) path(name, top_, "path");
  take();
  for (const auto& guest : guests_) guest->check_everything();
}

}  // namespace sonoreel
