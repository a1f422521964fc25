#pragma once

#include "pipeline/store/fingerprint.h"
#include "stages/media/film.h"

namespace sonoreel {

// A film, and the state that it was in when it was opened.
struct Input {
  explicit Input(const std::string& path, const Film::Options& options = {})
      : fingerprint(Fingerprint::of(path)), film(Film::open(path, options)) {}

  Fingerprint fingerprint;
  Film film;

  // Whether it has been written or replaced since, which makes all that is known of it stale.
  bool has_changed() const { return fingerprint != Fingerprint::of(film.path); }
  void require_unchanged() const {
    if (has_changed()) throw Error("{}: it changed while it was being used; try again once it is complete", film.path);
  }
};

}  // namespace sonoreel
