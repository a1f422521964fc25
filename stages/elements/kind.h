#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "stages/base/settings.h"

namespace sonoreel {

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
