// Sections: runs of shots that look and move alike, and the scenes that they come back to.
#include <map>

#include "stages/base/wide.h"
#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// A place where a section may start, and what the film has added up to before it.
struct Joint {
  Sample at = 0;
  double cost = 0;
  bool forced = false;
  std::array<double, 4> sums{};
  double squares = 0;
};

std::vector<Joint> find_joints(const Draft& draft, double usual) {
  const Clock& clock = draft.clock;
  std::vector<Joint> joints = {{0}, {clock.length()}};
  for (const Transition& transition : draft.reading.transitions) {
    joints.push_back({clock.start(transition.frame),
                      (transition.kind() == Transition::Kind::kCut ? -0.1 : -0.25) - 0.3 * transition.contrast});
  }
  // A long shot can be divided too, though less willingly.
  for (Sample at = clock.rate() / 2; at < clock.length(); at += clock.samples(std::max(0.5, usual / 40)))
    joints.push_back({at, 0.35});
  for (const Cue& cue : draft.direction.cues) {
    for (const Sample at : {cue.start, cue.end}) {
      if (cue.is_span() && at < clock.length()) joints.push_back({at, -1, true});
    }
  }
  std::ranges::sort(joints, {}, [](const Joint& joint) { return std::pair(joint.at, joint.cost); });
  drop_repeats(joints, &Joint::at);

  for (size_t i = 1; i < joints.size(); ++i) {
    const Sample middle = (joints[i - 1].at + joints[i].at) / 2;
    const Rgb colour = draft.reading.measures[clock.frame_at(middle)].colour;
    const std::array<double, 4> features = {3.6 * draft.music.intensity_at(middle), 2.5 * colour.luma(),
                                            5 * (colour.r - colour.g), 5 * (colour.b - colour.g)};
    const double weight = clock.seconds(joints[i].at - joints[i - 1].at) / usual;
    joints[i].squares = joints[i - 1].squares;
    for (size_t f = 0; f < features.size(); ++f) {
      joints[i].sums[f] = joints[i - 1].sums[f] + weight * features[f];
      joints[i].squares += weight * square(features[f]);
    }
  }
  return joints;
}

// What a section looks like: a few tiny frames.
using Glimpse = std::vector<Raster>;

Glimpse glimpse_of(const Draft& draft, const Section& section) {
  constexpr int kFrames = 5;
  Glimpse frames;
  for (int i = 0; i < kFrames; ++i) {
    const int frame =
        draft.clock.frame_at(section.start + (section.end - section.start) * (2 * i + 1) / (Sample{2} * kFrames));
    if (draft.reading.measures[frame].presence() > 0.5F) frames.push_back(draft.frames.read(frame).resized(12, 7));
  }
  return frames;
}

// Relative to how much there is in the two frames, so that dark scenes are not all alike.
SONOREEL_WIDE double distance(const Raster& a, const Raster& b) {
  int difference = 0;
  int content = 0;
  for (size_t i = 0; i < a.bytes.size(); ++i) {
    difference += std::abs(a.bytes[i] - b.bytes[i]);
    content += 24 + std::min(a.bytes[i] + b.bytes[i], 510 - a.bytes[i] - b.bytes[i] + 60);
  }
  return 2.0 * difference / content;
}

// The median, over one's frames, of the distance to the most similar of the other's; whichever way round is more.
double distance(const Glimpse& a, const Glimpse& b) {
  if (a.empty() || b.empty()) return a.size() == b.size() ? 0 : 1;
  std::vector<double> from_a(a.size(), 1);
  std::vector<double> from_b(b.size(), 1);
  for (size_t i = 0; i < a.size(); ++i) {
    for (size_t j = 0; j < b.size(); ++j) {
      const double apart = distance(a[i], b[j]);
      from_a[i] = std::min(from_a[i], apart);
      from_b[j] = std::min(from_b[j], apart);
    }
  }
  std::ranges::sort(from_a);
  std::ranges::sort(from_b);
  return std::max(from_a[a.size() / 2], from_b[b.size() / 2]);
}

// In a few steps, so that a trim seldom changes it: about two bars in a short clip, then four, six and eight.
double usual_section_seconds(double duration) {
  return duration < 18 ? 5 : duration < 45 ? 9 : duration < 150 ? 13 : 19;
}

// Where the light is, how much of it and of what colour, in steps so coarse that a re-encode seldom changes them.
uint64_t look_of(const Draft& draft, const Section& section) {
  int frame = draft.clock.frame_at(section.start + draft.clock.rate() / 2);
  while (draft.clock.start(frame + 1) < section.end && draft.reading.measures[frame].presence() < 0.9F) ++frame;
  const Raster ninths = draft.frames.read(frame).resized(3, 3);
  constexpr std::array kPlaces = {0, 1, 2, 3, 4, 5, 6, 7, 8};
  const auto luma = [&](int i) { return ninths.pixel(i % 3, i / 3).luma(); };
  const FrameMeasure& measure = draft.reading.measures[frame];
  return std::ranges::max(kPlaces, {}, luma) + 9 * std::ranges::min(kPlaces, {}, luma) +
         81 * nearest(5 * measure.colour.luma()) + 486 * nearest(5 * measure.warmth());
}

// Which of a scene's ideas is heard the nth time that it runs on: A A B A, C C B A, D D C A and so on.
int idea_for(int run) {
  const int round = run / 4;
  return std::array{round == 0 ? 0 : round + 1, round == 0 ? 0 : round + 1, std::max(round, 1), 0}[run % 4];
}

}  // namespace

void divide_into_sections(Draft& draft) {
  const Clock& clock = draft.clock;
  const double usual = draft.direction.section_seconds.value_or(usual_section_seconds(clock.duration()));
  const std::vector<Joint> joints = find_joints(draft, usual);

  // The cheapest division, by dynamic programming: sections are uniform inside, and about the usual length.
  std::vector<double> best(joints.size(), INFINITY);
  std::vector<int> previous(joints.size());
  best[0] = 0;
  for (int to = 1; to < count(joints); ++to) {
    for (int from = to - 1; from >= 0; --from) {
      const double length = clock.seconds(joints[to].at - joints[from].at) / usual;
      double unevenness = joints[to].squares - joints[from].squares;
      for (size_t f = 0; f < joints[to].sums.size(); ++f)
        unevenness -= square(joints[to].sums[f] - joints[from].sums[f]) / length;
      const double cost = best[from] + unevenness + 0.9 * square(std::log(length)) + 0.15 + joints[from].cost;
      if (cost < best[to]) previous[to] = from;
      best[to] = std::min(best[to], cost);
      if (joints[from].forced || length > 2.5) break;
    }
  }
  for (int to = count(joints) - 1; to > 0; to = previous[to])
    draft.music.sections.push_back({joints[previous[to]].at, joints[to].at});
  std::ranges::reverse(draft.music.sections);
}

void recognise_scenes(Draft& draft) {
  constexpr double kSameScene = 0.24;
  std::vector<Glimpse> seen;
  std::vector<int> scenes;
  std::map<std::pair<int, int>, int> materials;  // by scene and idea
  std::vector<int> visits;
  std::vector<uint64_t> looks;
  int run = 0;
  for (Section& section : draft.music.sections) {
    Glimpse glimpse = glimpse_of(draft, section);
    int scene = count(seen);
    double least = kSameScene;
    for (int i = std::max(0, count(seen) - 400); i < count(seen); ++i) {
      const double apart = distance(glimpse, seen[i]);
      if (apart < least) scene = scenes[i];
      least = std::min(least, apart);
    }
    run = !scenes.empty() && scenes.back() == scene ? run + 1 : 0;
    // Where the scenes never come back, the first tune still does: at every third section, and at the end.
    const int index = count(scenes);
    const bool reprise = index >= 2 && ((scene == index && index % 3 == 2) || &section == &draft.music.sections.back());
    seen.push_back(std::move(glimpse));
    scenes.push_back(scene);
    section.material = reprise ? 0 : materials.try_emplace({scene, idea_for(run)}, count(materials)).first->second;
    if (const auto& themes = draft.direction.themes; !themes.empty()) section.material %= count(themes);
    if (section.material == count(looks)) {
      const Theme theme = draft.direction.themes.empty() ? Theme{look_of(draft, section) << 8 | idea_for(run) % 256, {}}
                                                         : draft.direction.themes[section.material];
      looks.push_back(theme.look);
      draft.music.motifs.push_back(theme.motif);
    }
    section.look = looks[section.material];
    visits.resize(materials.size());
    section.visit = visits[section.material]++;
  }
}

}  // namespace sonoreel
