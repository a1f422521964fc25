#include "stages/look/transition.h"

#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

using Kind = Transition::Kind;

// In the order of Effect, whose first three are those of Kind.
constexpr std::pair<std::string_view, Kind> kEffects[] = {
    {"cut", Kind::kCut},       {"dissolve", Kind::kDissolve}, {"fade", Kind::kFade},
    {"jump-cut", Kind::kCut},  {"punch-in", Kind::kCut},      {"dip", Kind::kFade},
    {"wipe", Kind::kDissolve}, {"slide", Kind::kDissolve},    {"whip", Kind::kDissolve}};

}  // namespace

Kind Transition::kind() const { return kEffects[static_cast<int>(effect)].second; }

std::string_view Transition::name() const { return kEffects[static_cast<int>(kind())].first; }

std::string_view Transition::effect_name() const { return kEffects[static_cast<int>(effect)].first; }

std::optional<Transition::Effect> effect_named(std::string_view name) {
  for (int i = 0; i < count(kEffects); ++i) {
    if (kEffects[i].first == lower(name)) return static_cast<Transition::Effect>(i);
  }
  return {};
}

}  // namespace sonoreel
