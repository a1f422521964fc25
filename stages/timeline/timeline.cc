#include "stages/timeline/timeline.h"

#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {

Transition::Effect effect_called(std::string_view name) {
  using enum Transition::Effect;
  if (const auto own = effect_named(name)) return *own;
  constexpr std::pair<std::string_view, Transition::Effect> kWords[] = {
      {"dip to", kFade}, {"fade to", kFade}, {"fade in", kFade}, {"whip", kWhip},
      {"wipe", kWipe},   {"iris", kWipe},    {"push", kSlide},   {"slide", kSlide}};
  for (const auto& [word, effect] : kWords) {
    if (lower(name).find(word) != std::string::npos) return effect;
  }
  return kDissolve;
}

bool is_overlay_name(std::string_view name) {
  const std::string small = lower(name);
  return small.ends_with(".png") || small.ends_with(".psd") || small.starts_with("adjustment ");
}

void for_each_line(std::string_view text, const std::string& name, const std::function<void(std::string_view)>& read) {
  int items = 0;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (trim(line).empty()) continue;
    try {
      if (++items > limits::kTimelineItems)
        throw UsageError("it has more than the limit of {} lines", limits::kTimelineItems);
      if (line.size() > limits::kTextBytes)
        throw UsageError("the line is longer than the limit of {} MB", limits::kTextBytes >> 20);
      read(trim(line));
    } catch (const UsageError& error) {
      throw UsageError("{}:{}: {}", name, number, error.what());
    }
  }
}

}  // namespace sonoreel
