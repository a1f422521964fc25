// Who plays in each section, and in which register.
#include <map>

#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

struct Texture {
  double intensity;  // that it suits
  std::vector<Part> parts;
  int pad_centre;
  int lead_centre;

  bool has(Part part) const { return std::ranges::count(parts, part) > 0; }
};

const std::vector<Texture>& textures() {
  using enum Part;
  static const std::vector<Texture> table = {
      {0.10, {kPad, kLead}, 80, 77},
      {0.18, {kPad, kArp}, 77, 79},
      {0.20, {kPad, kBass}, 54, 67},
      {0.32, {kPad, kLead}, 73, 81},
      {0.40, {kPad, kBass, kLead}, 55, 66},
      {0.45, {kPad, kArp, kLead}, 75, 82},
      {0.52, {kBass, kArp, kTick}, 57, 72},
      {0.58, {kPad, kBass, kArp}, 57, 72},
      {0.62, {kPad, kArp, kLead, kTick}, 73, 81},
      {0.68, {kPad, kBass, kLead, kKick}, 57, 69},
      {0.76, {kPad, kBass, kArp, kKick, kTick}, 61, 74},
      {0.90, {kPad, kBass, kArp, kLead, kKick, kTick}, 64, 79},
  };
  return table;
}

double mean_intensity(const Draft& draft, const Section& section) {
  constexpr int kSamples = 32;
  double sum = 0;
  for (int i = 0; i < kSamples; ++i)
    sum +=
        draft.music.intensity_at(section.start + (section.end - section.start) * (2 * i + 1) / (Sample{2} * kSamples));
  return sum / kSamples;
}

// How unlike two textures sound, from 0 to 1. The bass coming or going is heard most.
double contrast(const Texture& a, const Texture& b) {
  double sum = std::abs(a.pad_centre - b.pad_centre) / 50.0;
  for (int part = 0; part < kParts; ++part) {
    if (a.has(static_cast<Part>(part)) != b.has(static_cast<Part>(part)))
      sum += static_cast<Part>(part) == Part::kBass ? 0.4 : 0.12;
  }
  return unit(sum);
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

}  // namespace

void arrange(Draft& draft) {
  const Direction& direction = draft.direction;
  auto& sections = draft.music.sections;
  Random random = draft.random.fork("textures");
  std::vector<double> wear(textures().size());  // how much each has been heard lately
  std::map<int, const Texture*> first_heard;    // by material
  const Texture* before = nullptr;
  // A short film has few sections in which to show contrast. In a long one, the bass coming and going at every
  // section would itself become a pattern.
  const double leisure = ramp(count(sections), 6, 14);
  double bass_lead = 0;  // sections with the bass, less those without, fading
  for (Section& section : sections) {
    section.intensity = mean_intensity(draft, section);
    section.role = role_of(draft, section);
    const bool directed = direction.cue_at((section.start + section.end) / 2,
                                           [](const Cue& c) { return c.intensity.has_value(); }) != nullptr;
    const double lift = section.role == "peak" ? 0.12 + 0.15 * draft.liveliness : section.role == "intro" ? -0.15 : 0;
    const double wanted = section.intensity + (directed ? 0 : lift);

    size_t choice = 0;
    double least = INFINITY;
    for (size_t i = 0; i < textures().size(); ++i) {
      const Texture& texture = textures()[i];
      double cost = std::abs(texture.intensity - wanted) + 0.1 * wear[i] + mix(0.05, 0.16, leisure) * random.uniform();
      if (before != nullptr) cost += &texture == before ? 0.3 : -mix(0.14, 0.04, leisure) * contrast(texture, *before);
      if (before == nullptr && texture.has(Part::kBass) && section.role != "peak") cost += 0.15;
      if (section.role == "peak" && !directed && !texture.has(Part::kBass)) cost += 0.25;
      if (section.role == "build" && !directed && texture.has(Part::kBass)) cost += 0.1;
      cost += (texture.has(Part::kBass) ? 1 : -1) * mix(0.07, 0.02, leisure) * (bass_lead - leisure);
      // The tune is what makes a scene's return known, and every film should have one.
      const auto first = first_heard.find(section.material);
      const bool tuneful = section.role == "peak" || (first != first_heard.end() && first->second->has(Part::kLead));
      if (tuneful && texture.has(Part::kLead)) cost -= 0.1;
      if (std::ranges::none_of(texture.parts, [&](Part part) { return direction.played[part] && part != Part::kTick; }))
        cost += 1;
      if (cost < least) least = cost, choice = i;
    }
    before = &textures()[choice];
    first_heard.try_emplace(section.material, before);
    for (double& amount : wear) amount *= 0.75;
    wear[choice] += 1;
    bass_lead = 0.8 * bass_lead + (before->has(Part::kBass) ? 1 : -1);

    section.parts = direction.steady;
    for (const Part part : before->parts) section.parts[part] = true;
    section.parts[Part::kAccent] = section.parts[Part::kImpact] = true;
    section.pad_centre = before->pad_centre;
    section.lead_centre = before->lead_centre;
  }
}

// A part that joins changes the colour more than the loudness, which is the picture's to lead: in a full texture
// everyone plays a little softer.
void balance(Draft& draft) {
  constexpr PerPart<double> kPower = {{1, 0.9, 1.1, 0.5, 0.2, 0, 0, 0}};
  for (std::vector<Note>& notes : draft.music.notes) {
    for (Note& note : notes) {
      double power = 0;
      for (int part = 0; part < kParts; ++part)
        power += draft.music.section_at(note.start).parts[part] ? kPower[part] : 0;
      note.velocity *= static_cast<float>(std::min(1.0, std::pow(1.5 / power, 0.4)));
    }
  }
}

}  // namespace sonoreel
