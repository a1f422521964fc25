#pragma once

#include <memory>
#include <mutex>

#include "pipeline/jobs/production.h"
#include "stages/media/container.h"

namespace sonoreel {

// A film that a browser can play.
struct Playable {
  Spool file;
  std::string media_type;
};

// One export of the film, and what all the takes that are made for it share.
class Screening {
 public:
  Screening(Input opened, EditListPaths edit_lists, Cache store)
      : input(std::move(opened)), lists(std::move(edit_lists)), cache(std::move(store)) {}

  const Input input;
  const EditListPaths lists;
  const Cache cache;
  Findings findings;  // only for whoever is making a take, which is one at a time

  // The file itself, if a browser may be able to play it. For while it is being read.
  std::shared_ptr<const Playable> source() const;
  // The container in which a browser plays the picture as it is, if there is one and it is not too large to copy.
  std::optional<Container> direct_container(const Production& production) const;
  // These are made once. Any thread may ask.
  std::shared_ptr<const Track> proxy(const Production& production, Watch& watch);
  std::shared_ptr<const Playable> silent_picture(const Production& production, Watch& watch);

  std::shared_ptr<const Playable> picture_so_far() {
    const std::lock_guard lock(mutex_);
    return silent_picture_;
  }

  // `picture` is null for the film's own, and `sound` for none.
  std::shared_ptr<const Playable> mux(const Production& production, Container container,
                                      std::shared_ptr<const Track> picture, std::shared_ptr<const Track> sound,
                                      Watch& watch) const;

 private:
  std::recursive_mutex mutex_;
  std::shared_ptr<const Track> proxy_;
  std::shared_ptr<const Playable> silent_picture_;
};

}  // namespace sonoreel
