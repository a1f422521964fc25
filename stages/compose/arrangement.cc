// Who plays in each section, and in which register.
#include <map>

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

double mean_intensity(const Draft& draft, const Section& section) {
  constexpr int kSamples = 32;
  double sum = 0;
  for (int i = 0; i < kSamples; ++i)
    sum +=
        draft.music.intensity_at(section.start + (section.end - section.start) * (2 * i + 1) / (Sample{2} * kSamples));
  return sum / kSamples;
}

std::string role_of(const Draft& draft, const Section& section) {
  const auto& sections = draft.music.sections;
  const Section& peak = draft.music.section_at(draft.peak);
  if (&section == &peak) return "peak";
  if (&section == &sections.front()) return "intro";
  if (&section == &sections.back()) return "ending";
  if (&section + 1 == &peak) return "build";
  return section.intensity < 0.35 ? "calm" : "flow";
}

// Parts join as the intensity rises, each at its own, so the bass is never missing from a climax. A scene moves those
// points a little, and from time to time the tune or the figure rests for a section.
PerPart<bool> parts_of(const Draft& draft, const Section& section, int index) {
  const Direction& direction = draft.direction;
  const bool directed = direction.cue_at((section.start + section.end) / 2,
                                         [](const Cue& c) { return c.intensity != nullptr; }) != nullptr;
  const double lift = section.role == "peak" ? 0.15 + 0.15 * draft.liveliness : section.role == "intro" ? -0.12 : 0;
  const double level = unit(section.intensity + (directed ? 0 : lift));
  Random random = draft.random_for("parts", section).fork(static_cast<uint64_t>(section.visit));
  PerPart<bool> parts{};
  for (const Part part : kWrittenParts) {
    const double enters = direction.writing[part].enters;
    const double shifted = enters + random.between(-0.08, 0.08);
    parts[part] = enters == 0 || (enters <= 1 && level >= std::min(shifted, 1.0));
  }
  const bool plain = section.role == "flow" || section.role == "calm" || section.role == "build";
  if (section.material == 0 && direction.writing[Part::kLead].enters <= 0.3) parts[Part::kLead] = true;
  if (plain && section.material != 0 && parts[Part::kArp] && index % 3 == 0) parts[Part::kLead] = false;
  if (plain && direction.writing[Part::kArp].enters > 0 && parts[Part::kLead] && index % 5 == 4)
    parts[Part::kArp] = false;
  for (const Part part : kWrittenParts) parts[part] = parts[part] || direction.steady[part];
  // A score with few layers is never left with nothing to play.
  const auto heard = [&](Part part) { return parts[part] && direction.played[part] && part != Part::kTick; };
  if (std::ranges::none_of(kWrittenParts, heard)) {
    parts[std::ranges::min(kWrittenParts, {}, [&](Part part) {
      return direction.played[part] ? direction.writing[part].enters : INFINITY;
    })] = true;
  }
  parts[Part::kAccent] = parts[Part::kImpact] = true;
  return parts;
}

}  // namespace

void arrange(Draft& draft) {
  const auto& writing = draft.direction.writing;
  int index = -1;
  for (Section& section : draft.music.sections) {
    ++index;
    // One that comes from an earlier take is arranged already.
    if (!section.role.empty()) continue;
    section.intensity = mean_intensity(draft, section);
    section.role = role_of(draft, section);
    section.parts = parts_of(draft, section, index);
    // Without a bass under it the pad floats up, and under a tune it keeps low. The tune climbs with the intensity.
    const double pad = (section.parts[Part::kBass] ? 0.25 : 0.6) + (section.parts[Part::kLead] ? 0 : 0.25) +
                       draft.random_for("register", section).between(-0.1, 0.1);
    const double lead = 0.32 + (section.role == "peak" ? 0.3 : 0) + draft.random_for("tune", section).between(0, 0.15);
    section.pad_centre = nearest(mix<double>(writing[Part::kPad].low + 3, writing[Part::kPad].high - 3, pad));
    section.lead_centre = nearest(mix<double>(writing[Part::kLead].low, writing[Part::kLead].high, lead));
  }
}

void prepare_climax(Draft& draft) {
  Take& music = draft.music;
  const Direction& direction = draft.direction;
  const Sample climax = music.section_at(draft.peak).start;
  const auto before = [&](Sample at, double beats) { return music.time_of(std::max(music.beat_at(at) - beats, 0.0)); };
  std::vector<Sample> goals = {climax};
  for (const Shot& shot : music.shots) {
    if (shot.weight >= kBigCut) goals.push_back(shot.start);
  }
  std::ranges::sort(goals);
  for (const Sample goal : goals) {
    const Sample start = std::max(before(goal, (goal == climax ? 4 : 2) * direction.beats_per_bar),
                                  music.rises.empty() ? 0 : music.rises.back().end);
    if (start < goal) music.rises.push_back({start, goal});
  }
  if (climax == 0 || draft.is_cast(climax - 1)) return;
  const Sample thin = std::max(before(climax, direction.breakdown * direction.beats_per_bar), climax / 2);
  const Sample hush = before(climax, direction.breath);
  for (const Part part : kWrittenParts) {
    const Sample from =
        (part == Part::kKick || part == Part::kBass) && !direction.steady[part] ? std::min(thin, hush) : hush;
    if (from >= climax) continue;
    // What is held across the gap starts again after it.
    std::vector<Note> resumed;
    for (Note& note : music.notes[part]) {
      if (note.start >= climax || note.end <= from) continue;
      if (part == Part::kPad && note.end > climax) resumed.push_back({climax, note.end, note.pitch, note.velocity});
      note.end = std::min(note.end, from);
    }
    draft.clear(part, from, climax);
    for (const Note& note : resumed) draft.add(part, note.start, note.end, note.pitch, note.velocity);
  }
}

// A part that joins changes the colour more than the loudness, which is the picture's to lead: in a full texture
// everyone plays a little softer.
void balance(Draft& draft) {
  constexpr PerPart<double> kPower = {{1, 0.9, 1.1, 0.5, 0.2, 0, 0, 0}};
  for (std::vector<Note>& notes : draft.music.notes) {
    for (Note& note : notes) {
      const Section& section = draft.music.section_at(note.start);
      double power = 0;
      for (int part = 0; part < kParts; ++part) power += section.parts[part] ? kPower[part] : 0;
      note.velocity *= static_cast<float>(std::min(1.0, std::pow(1.5 / power, 0.4)));
    }
  }
}

}  // namespace sonoreel
