#include "pipeline/score/idle_options.h"

#include "stages/base/text.h"

namespace sonoreel {
namespace {

// Why a setting does nothing; empty if it may.
std::string why_idle(const std::vector<std::string>& path, const OutputSettings& output,
                     const std::set<std::string>& in_use) {
  const std::string& table = path[0];
  const std::string member = path.size() > 1 ? path[1] : "";
  const auto idle = [&](const char* name) { return table == name && !in_use.contains(name); };
  if (idle("compose") || idle("soundfont") || (table == "part" && !in_use.contains("compose")))
    return "none of its layers plays composed music";
  if (idle("seed")) return "nothing in it is left to chance";
  if (idle("reverb")) return "none of its layers sends to the reverb";
  if (table == "output") {
    if (member == "overlay" && output.overlay && !in_use.contains("overlay"))
      return "it has no scanline or trajectory to draw";
    if (member == "balance" && !output.blends_original())
      return "the film's sound is not blended in; add --original mix";
    if ((member == "duck" || member == "duck_for") && output.original != Original::kDuck)
      return "the score is not ducked; add --original duck";
  }
  const bool element = table == "layer" || table == "image" || table == "scale" || table == "path";
  const bool switches = path.size() < 3 || path[2] == "mute" || path[2] == "solo";
  if (!element || switches || in_use.contains(table + "." + member)) return "";
  return table == "layer" ? "that layer is not heard" : "nothing that is heard uses that " + table;
}

}  // namespace

std::vector<std::string> find_idle_options(const ScoreFile& score, const OutputSettings& output,
                                           const std::set<std::string>& in_use) {
  std::vector<std::string> warnings;
  for (const auto& [flag, path] : score.options()) {
    const bool fits = score.root().find("fit") != nullptr && score.root().find("fit")->number != 0;
    const bool composes = path[0] == "seed" || path[0] == "compose" || path[0] == "part";
    if (score.take() && !fits && composes) {
      warnings.push_back(fmt::format(
          "{}: the take's notes are kept as they are; a cue changes a span of them, and --fit writes them all again",
          flag));
      continue;
    }
    const std::string why = why_idle(path, output, in_use);
    if (!why.empty())
      warnings.push_back(fmt::format("{}: this score does not use {}, since {}", flag, join(path, "."), why));
  }

  return warnings;
}

}  // namespace sonoreel
