// Elastic coupling: mobiles with mass, joined by damped springs to each other or to other paths.
#include <complex>
#include <mutex>
#include <utility>

#include "stages/base/numbers.h"
#include "stages/elements/paths/path.h"

namespace sonoreel {
namespace {

using Vector = std::complex<double>;

bool is_mobile(const Settings& path) { return path.word("type") == "elastic"; }

class Elastic : public Path {
 public:
  // Every mobile simulates the whole system that it is part of, so none has to be built before another.
  Elastic(const Settings& settings, Patchbay& bay) : Path(settings), clock_(bay.clock()) {
    std::vector<const Settings*> members = {&settings};
    for (int i = 0; i < count(members); ++i) {
      for (const Settings& other : bay.path_settings()) {
        const bool joined = is_mobile(other) && (ties(*members[i], other) || ties(other, *members[i]));
        if (joined && std::ranges::count(members, &other) == 0) members.push_back(&other);
      }
      if (count(members) > kMostMobiles)
        settings.fail("springs", fmt::format("join more than the limit of {} mobiles", kMostMobiles));
    }
    std::vector<double> stiffness(members.size());
    std::vector<double> damping(members.size());
    for (int i = 0; i < count(members); ++i) {
      mobiles_.push_back({members[i]->number("mass"), {members[i]->number("x"), members[i]->number("y")}});
      for (const Settings& tie : members[i]->tables("springs")) {
        const int other =
            static_cast<int>(std::ranges::find(members, tie.text("to"), &Settings::name) - members.begin());
        const Path* anchor = other == count(members) ? &bay.path(tie, "to") : nullptr;
        springs_.push_back({i, other, anchor, tie.number("stiffness"), tie.number("damping")});
        for (const int end : {i, anchor != nullptr ? i : other}) {
          stiffness[end] += tie.number("stiffness");
          damping[end] += tie.number("damping");
        }
      }
    }
    double fastest = 0;  // no motion is quicker, in radians a second
    for (int i = 0; i < count(members); ++i) {
      const double swing = std::sqrt(2 * stiffness[i] / mobiles_[i].mass);
      fastest = std::max(fastest, swing + 2 * damping[i] / mobiles_[i].mass);
      // The trail needs a dozen points to a swing, or it would be read as a slower one.
      step_ = static_cast<int>(std::min<double>(step_, clock_.rate() / (2 * swing + 1)));
      if (step_ < kShortestStep || fastest > 0.2 * clock_.rate())
        members[i]->fail("mass", "is too small for its springs to be simulated; raise it, or soften them");
    }
    // Steps short enough for the stiffest mobile keep the integration stable and close to the true motion.
    substeps_ = static_cast<int>(fastest * clock_.seconds(step_) / 0.2) + 1;
  }

  Point at(Sample sample) const override {
    std::call_once(simulated_, [this] { simulate(); });
    const double step = std::clamp(static_cast<double>(sample) / step_, 0.0, count(trail_) - 1.001);
    const auto whole = static_cast<size_t>(step);
    const auto place = trail_[whole] + (trail_[whole + 1] - trail_[whole]) * static_cast<float>(fraction(step));
    return {place.real(), place.imag()};
  }

 private:
  static constexpr int kShortestStep = 8;
  static constexpr int kMostMobiles = 64;

  struct Mobile {
    double mass;
    Vector place;
    Vector velocity = 0;
    Vector force = 0;
  };
  struct Spring {
    int from;
    int to;  // unless there is an anchor
    const Path* anchor;
    double stiffness;
    double damping;
  };

  static bool ties(const Settings& mobile, const Settings& other) {
    return std::ranges::any_of(mobile.value("springs").items,
                               [&](const Value& tie) { return tie.find("to")->text == other.name(); });
  }

  void simulate() const {
    const double dt = clock_.seconds(step_) / substeps_;
    std::vector<Mobile> mobiles = mobiles_;
    std::vector<Mobile> anchors(springs_.size());
    const auto place_of = [](const Path& path, Sample at) { return Vector(path.at(at).x, path.at(at).y); };
    for (Sample now = 0; now < clock_.length() + Sample{2} * step_; now += step_) {
      trail_.emplace_back(mobiles[0].place);
      for (size_t s = 0; s < springs_.size(); ++s) {
        if (springs_[s].anchor == nullptr) continue;
        anchors[s].place = place_of(*springs_[s].anchor, now);
        anchors[s].velocity = (place_of(*springs_[s].anchor, now + step_) - anchors[s].place) / clock_.seconds(step_);
      }
      for (int step = 0; step < substeps_; ++step) advance(mobiles, anchors, dt);
    }
  }

  // One leapfrog step. Springs have no length at rest.
  void advance(std::vector<Mobile>& mobiles, std::vector<Mobile>& anchors, double dt) const {
    const auto drift = [&] {
      for (Mobile& mobile : mobiles) mobile.place += mobile.velocity * (dt / 2);
      for (Mobile& anchor : anchors) anchor.place += anchor.velocity * (dt / 2);
    };
    drift();
    for (size_t s = 0; s < springs_.size(); ++s) {
      Mobile& near = mobiles[springs_[s].from];
      Mobile& far = springs_[s].anchor != nullptr ? anchors[s] : mobiles[springs_[s].to];
      const Vector pull =
          springs_[s].stiffness * (far.place - near.place) + springs_[s].damping * (far.velocity - near.velocity);
      near.force += pull;
      far.force -= pull;
    }
    for (Mobile& mobile : mobiles) mobile.velocity += std::exchange(mobile.force, 0) * (dt / mobile.mass);
    drift();
  }

  const Clock& clock_;
  std::vector<Mobile> mobiles_;  // this one first
  std::vector<Spring> springs_;
  int step_ = 240;  // samples from one point of the trail to the next
  int substeps_ = 1;
  mutable std::once_flag simulated_;
  mutable std::vector<std::complex<float>> trail_;
};

}  // namespace

PathKind elastic_path_kind() {
  const Keys spring = {
      key::text("to", "a path name", "Another mobile, which feels the spring too, or any other path.").required(),
      key::number("stiffness", 40, {0, 1e6}, "The pull for each frame's width of stretch."),
      key::number("damping", 2, {0, 1e4}, "The drag for each unit of speed between the two ends.")};
  return {
      {"elastic",
       "A mobile with mass, on damped springs.",
       {key::number("mass", 1, {0.001, 1000}, "On one spring it swings sqrt(stiffness / mass) / 2 pi times a second."),
        key::number("x", 0.5, {-10, 10}, "Where it starts, from the left."),
        key::number("y", 0.5, {-10, 10}, "Where it starts, from the bottom."),
        key::tables("springs", spring, "What it is tied to.")}},
      construct<Elastic>};
}

}  // namespace sonoreel
