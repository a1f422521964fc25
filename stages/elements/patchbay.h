#pragma once

#include "stages/base/random.h"
#include "stages/base/signal.h"
#include "stages/elements/kind.h"
#include "stages/elements/scales/scale.h"

namespace sonoreel {

class Image;
class Instrument;
class Path;
class Supplies;
struct Note;
struct Reading;
struct Take;
struct Performance;

// What an element of a score is plugged into while it is built: the other elements, the signals, the music and the
// film. Whatever it returns outlives the element.
class Patchbay : public Signals {
 public:
  virtual const Reading& reading() = 0;
  // Pictures, sounds and files: see needs.h.
  virtual Supplies& supplies() = 0;
  virtual const Take& take() = 0;
  // The notes for an element that plays a part, which is noted.
  virtual std::vector<Note> perform(const Performance& performance) = 0;
  // The score's seeded stream. Fork it with a label.
  virtual Random random() = 0;

  // The element called `name`. Faults are reported at `key` of `user`.
  virtual const Scale& scale(const std::string& name, const Settings& user, std::string_view key) = 0;
  virtual const Image& image(const std::string& name, const Settings& user, std::string_view key) = 0;
  virtual const Path& path(const std::string& name, const Settings& user, std::string_view key) = 0;
  // A private copy of a layer's instrument, without the layer's gain and effects.
  virtual std::unique_ptr<Instrument> instrument(const std::string& name, const Settings& user,
                                                 std::string_view key) = 0;
  virtual std::vector<std::string> image_names() const = 0;
  virtual const std::vector<Settings>& path_settings() const = 0;

  // The element that `key` of `user` names.
  const Scale& scale(const Settings& user, std::string_view key) { return scale(user.text(key), user, key); }
  const Image& image(const Settings& user, std::string_view key) { return image(user.text(key), user, key); }
  const Path& path(const Settings& user, std::string_view key) { return path(user.text(key), user, key); }
};

}  // namespace sonoreel
