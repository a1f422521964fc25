#include "pipeline/preview/audition.h"

#include <utility>

#include "pipeline/graphs/new_picture.h"
#include "pipeline/jobs/report.h"
#include "stages/media/sound_encoder.h"

namespace sonoreel {
namespace {

// Muted layers and unused images are drawn too, and unmuting one should not mean decoding again.
void use_everything(Ensemble& ensemble) {
  ensemble.build_audible_layers();
  for (const Settings& layer : ensemble.layer_settings()) {
    if (!ensemble.is_audible(layer)) ensemble.build_layer(layer.name());
  }
  for (const std::string& image : ensemble.image_names()) ensemble.image(image);
}

std::string ensemble_of(const ScoreFile& score) {
  const Value* layers = score.root().find("layer");
  return layers != nullptr ? layers->typed() : "";
}

}  // namespace

Audition::Audition(std::shared_ptr<Screening> screening, const ScoreFile& score, std::shared_ptr<Watch> watch,
                   const Audition* earlier)
    : screening_(std::move(screening)),
      watch_(std::move(watch)),
      production_(Plan(input(), score, screening_->lists, *watch_, use_everything), screening_->cache, *watch_,
                  &screening_->findings),
      first_layers_(production_.ensemble().build_audible_layers()) {
  for (const std::string& warning : production_.plan().idle_options) watch_->warn(warning);
  for (const Settings& layer : production_.ensemble().layer_settings()) layer_names_.push_back(layer.name());
  lane_names_ = layer_names_;
  for (const Layer& layer : first_layers_) {
    if (std::ranges::count(layer_names_, layer.name) == 0) lane_names_.push_back(layer.name);
  }
  production_.ensemble().take();
  // Its first range would otherwise wait for these.
  if (production_.output().blends_original()) production_.own_sound().loudness(*watch_);
  if (earlier != nullptr && earlier->is_finished() && ensemble_of(earlier->score()) == ensemble_of(this->score())) {
    if (const double loudness = earlier->mix_.value().loudness.integrated; std::isfinite(loudness))
      guessed_loudness_ = loudness;
  }
}

std::vector<Layer> Audition::fresh_layers() {
  return with_production([&](Production& production) {
    return first_layers_.empty() ? production.ensemble().build_audible_layers() : std::exchange(first_layers_, {});
  });
}

const Mix& Audition::finish(const std::shared_ptr<Watch>& watch) {
  const std::lock_guard lock(whole_mutex_);
  if (finished_) return mix_.value();
  std::vector<Layer> layers = fresh_layers();
  master_watch_ = watch;
  const size_t known = watch->warnings().size();
  master_.emplace(mix_.emplace(render(layers, production_.ensemble(), false, *watch)), production_, *watch);
  master_->deliver(false, [&](const FinishedSound& sound) { return whole_ = sound, 0.F; });
  whole_.format = SampleFormat::kInt24;
  const std::vector<std::string> warnings = watch->warnings();
  for (const std::string& warning : std::span(warnings).subspan(known)) watch_->warn(warning);
  finished_ = true;
  return *mix_;
}

std::string Audition::report(const Watch& watch) {
  production_.own_sound().speech(watch);
  return with_production([&](Production& production) {
    return report_json(production, finished_ ? master_.value().loudness() : Loudness(), "", *watch_);
  });
}

Block Audition::sound(Span span, Watch& watch) {
  if (finished_) {
    Block block(span.start, static_cast<int>(span.length()));
    whole_.source(block);
    return block;
  }
  const std::lock_guard lock(early_mutex_);
  // One that fails half way is not used again.
  std::unique_ptr<EarlySound> early = std::move(early_);
  if (!early || !early->reaches(span.start))
    early = std::make_unique<EarlySound>(fresh_layers(), production_, span.start);
  Block block = early->read(span, guessed_loudness_, watch);
  early_ = std::move(early);
  return block;
}

Block Audition::own_sound(Span span, const Watch& watch) {
  Block block(span.start, static_cast<int>(span.length()));
  if (const SoundSpool* own = production_.own_sound().audible(watch)) own->read(block);
  return block;
}

std::shared_ptr<const Track> Audition::overlay(Watch& watch) {
  if (overlay_) return overlay_;
  const std::vector<Layer> layers = fresh_layers();
  return overlay_ =
             encode_picture(input().film, production_.reading(),
                            {.proxy = true, .overlay = &layers, .tables = production_.output().overlay_tables}, watch);
}

std::shared_ptr<const Playable> Audition::picture(Watch& watch) {
  if (!production_.output().overlay) return screening_->silent_picture(production_, watch);
  const std::lock_guard lock(films_mutex_);
  if (!films_[2]) films_[2] = screening_->mux(production_, Container::kMp4, overlay(watch), nullptr, watch);
  return films_[2];
}

std::shared_ptr<const Playable> Audition::film(bool with_own_sound, const std::shared_ptr<Watch>& watch) {
  if (!with_own_sound) finish(watch);
  const std::lock_guard lock(films_mutex_);
  std::shared_ptr<const Playable>& made = films_[with_own_sound ? 1 : 0];
  if (made) return made;
  const Clock& clock = production_.clock();
  const SoundSource own = [&](Block& block) { block = own_sound({block.start, block.end()}, *watch); };
  if (with_own_sound) production_.own_sound().recording(*watch);
  const bool overlays = production_.output().overlay;
  const Container container =
      is_proxy() ? Container::kMp4 : screening_->direct_container(production_).value_or(Container::kMp4);
  // FLAC is encoded in a fraction of AAC's time, and browsers play it in MP4.
  auto sound = encode_sound(with_own_sound ? FinishedSound{own, clock.length(), clock.rate()} : whole_,
                            container == Container::kWebm ? SoundCodec::kOpus : SoundCodec::kFlac, *watch)
                   .track;
  return made = screening_->mux(production_, container,
                                overlays     ? overlay(*watch)
                                : is_proxy() ? screening_->proxy(production_, *watch)
                                             : nullptr,
                                std::move(sound), *watch);
}

}  // namespace sonoreel
