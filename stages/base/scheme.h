#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "stages/base/clock.h"
#include "stages/base/random.h"
#include "stages/base/settings.h"

namespace sonoreel {

class Film;
class Image;
class Instrument;
class Path;
struct Composition;
struct Note;
enum class Part;

// A quantity over the film's time. Any thread may read one, in any order.
using Signal = std::function<double(Sample)>;

// A scale is its lines' frequencies in Hz, from the bottom row up.
struct Scale {
  std::vector<double> hz;
  int harmonics = 1;  // consecutive lines that share a fundamental

  int lines() const { return static_cast<int>(hz.size()); }
  int rank(int line) const { return line % harmonics; }
  double fundamental(int line) const { return hz[line - rank(line)]; }
};

// What an element of a score may refer to while it is built; named after the schemes of Lesbros's Cyclonium.
// Whatever it returns outlives the element. A score is first built against a stand-in film, to find its faults
// and its needs before any decoding, so constructors check everything and leave heavy work until it is needed.
class Scheme {
 public:
  virtual ~Scheme() = default;

  virtual const Clock& clock() const = 0;
  virtual Film& film() = 0;
  virtual const Composition& composition() = 0;
  // A part's notes, for an element that plays them `transpose` semitones higher.
  virtual const std::vector<Note>& perform(Part part, int transpose) = 0;
  // The score's seeded stream. Fork it with a label.
  virtual Random random() const = 0;

  // The element called `name`. Faults are reported at `key` of `user`.
  virtual const Scale& scale(const std::string& name, const Settings& user, std::string_view key) = 0;
  virtual const Image& image(const std::string& name, const Settings& user, std::string_view key) = 0;
  virtual const Path& path(const std::string& name, const Settings& user, std::string_view key) = 0;
  // A private copy of a layer's instrument, without the layer's gain and effects.
  virtual std::unique_ptr<Instrument> instrument(const std::string& name, const Settings& user,
                                                 std::string_view key) = 0;
  // Empty if there is no such signal.
  virtual Signal signal(const std::string& name, const Settings& user, std::string_view key) = 0;

  virtual std::vector<std::string> signal_names() const = 0;
  virtual std::vector<std::string> image_names() const = 0;
  virtual const std::vector<Settings>& path_settings() const = 0;

  // The element that `key` of `user` names.
  const Scale& scale(const Settings& user, std::string_view key) { return scale(user.text(key), user, key); }
  const Image& image(const Settings& user, std::string_view key) { return image(user.text(key), user, key); }
  const Path& path(const Settings& user, std::string_view key) { return path(user.text(key), user, key); }
};

// What a registry says of one type of element.
struct KindInfo {
  std::string name;
  std::string help;
  Keys keys;
};

template <class Make>
struct Kind : KindInfo {
  std::function<Make> make;
};

// The position among `names` of the kind that a table's `selector` key names.
int kind_index(const Value& table, const std::vector<std::string>& names, const std::string& selector,
               const std::string& path, const std::vector<std::string>& siblings);

// Finds a table's kind, and checks the table against that kind's keys and the `common` ones. One with no kind may have
// been meant to change one of its `siblings`.
template <class Make>
std::pair<const Kind<Make>*, Settings> settings_by_kind(const Value& table, const std::vector<Kind<Make>>& kinds,
                                                        const std::string& selector, const Keys& common,
                                                        const std::string& path, double duration,
                                                        const std::vector<std::string>& siblings = {}) {
  std::vector<std::string> names;
  names.reserve(kinds.size());
  for (const auto& kind : kinds) names.push_back(kind.name);
  const Kind<Make>& kind = kinds[kind_index(table, names, selector, path, siblings)];
  return {&kind, Settings(table, Keys{key::choice(selector, names, "")} + kind.keys + common, path, duration)};
}

// The factory for an element whose constructor takes the factory's own arguments.
template <class Element>
constexpr auto construct =
    [](auto&&... args) { return std::make_unique<Element>(std::forward<decltype(args)>(args)...); };

}  // namespace sonoreel
