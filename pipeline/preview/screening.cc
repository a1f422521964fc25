#include "pipeline/preview/screening.h"

#include <filesystem>

#include "pipeline/graphs/new_picture.h"
#include "stages/base/text.h"
#include "stages/media/film_writer.h"

namespace sonoreel {

std::shared_ptr<const Playable> Screening::source() const {
  if (input.film.kind != Film::Kind::kFilm || !input.film.plays_in_browsers) return nullptr;
  const bool is_webm = lower(input.film.path).ends_with(".webm") || lower(input.film.path).ends_with(".mkv");
  return std::make_shared<Playable>(Playable{Spool::open(input.film.path), is_webm ? "video/webm" : "video/mp4"});
}

std::optional<Container> Screening::direct_container(const Production& production) const {
  constexpr uintmax_t kLargest = 2'000'000'000;
  const Film& film = input.film;
  std::error_code ignored;
  if (!film.plays_in_browsers || !production.reading().timing.obstacle.empty() ||
      std::filesystem::file_size(film.path, ignored) > kLargest)
    return {};
  if (obstacle_to_copying(film, Container::kMp4).empty()) return Container::kMp4;
  if (production.clock().rate() == 48000 && obstacle_to_copying(film, Container::kWebm).empty())
    return Container::kWebm;
  return {};
}

std::shared_ptr<const Track> Screening::proxy(const Production& production, Watch& watch) {
  const std::lock_guard lock(mutex_);
  if (!proxy_) proxy_ = encode_picture(input.film, production.reading(), {.proxy = true}, watch);
  return proxy_;
}

std::shared_ptr<const Playable> Screening::silent_picture(const Production& production, Watch& watch) {
  const std::lock_guard lock(mutex_);
  if (silent_picture_) return silent_picture_;
  const auto direct = direct_container(production);
  return silent_picture_ = mux(production, direct.value_or(Container::kMp4),
                               direct ? nullptr : proxy(production, watch), nullptr, watch);
}

std::shared_ptr<const Playable> Screening::mux(const Production& production, Container container,
                                               std::shared_ptr<const Track> picture, std::shared_ptr<const Track> sound,
                                               Watch& watch) const {
  Spool file = Spool::create_with_path();
  write_film({file.path(), "the preview"},
             {input.film, production.reading().timing, container, {}, std::move(sound), std::move(picture)}, watch);
  input.require_unchanged();
  return std::make_shared<Playable>(
      Playable{std::move(file), container == Container::kMp4 ? "video/mp4" : "video/webm"});
}

}  // namespace sonoreel
