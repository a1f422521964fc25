#include "stages/elements/paths/path.h"

#include "stages/base/control.h"
#include "stages/look/curves.h"

namespace sonoreel {
namespace {

Range places() { return {-10, 10}; }
Range rates() { return {-20000, 20000, "a second"}; }

Point between(Point from, Point to, double share) { return {mix(from.x, to.x, share), mix(from.y, to.y, share)}; }

Key point_key(std::string name, Point fallback, std::string help) {
  Key key = key::free(std::move(name), "[x, y]", std::move(help));
  key.fallback = Value::list({Value::of(fallback.x), Value::of(fallback.y)});
  return key;
}

Point point_of(const Settings& settings, std::string_view key) {
  const auto numbers = settings.numbers(key, places());
  if (numbers.size() != 2) settings.fail(key, "takes two numbers, [x, y]");
  return {numbers[0], numbers[1]};
}

Keys place_keys() {
  return {key::control("x", 0.5, places(), "From 0 at the frame's left to 1 at its right."),
          key::control("y", 0.5, places(), "From 0 at the frame's bottom to 1 at its top.")};
}

class Line : public Path {
 public:
  Line(const Settings& settings, Patchbay& bay)
      : Path(settings),
        from_(point_of(settings, "from")),
        to_(point_of(settings, "to")),
        bounces_(settings.flag("bounce")),
        trips_(Control(settings, "rate", bay), bay.clock()) {}

  Point at(Sample sample) const override {
    const double trips = trips_.at(sample);
    return between(from_, to_, bounces_ ? 1 - std::abs(2 * fraction(trips / 2) - 1) : fraction(trips));
  }

 private:
  Point from_;
  Point to_;
  bool bounces_;
  Integral trips_;
};

class Orbit : public Path {
 public:
  Orbit(const Settings& settings, Patchbay& bay)
      : Path(settings),
        x_(settings, "x", bay),
        y_(settings, "y", bay),
        radius_(settings, "radius", bay),
        turns_(Control(settings, "rate", bay), bay.clock()),
        ratio_(settings.number("ratio")),
        phase_(settings.number("phase") / 360) {}

  Point at(Sample sample) const override {
    const double turns = turns_.at(sample) + phase_;
    const double radius = radius_.at(sample);
    return {x_.at(sample) + radius * std::cos(kTurn * fraction(turns)),
            y_.at(sample) + radius * std::sin(kTurn * fraction(turns * ratio_))};
  }

 private:
  Control x_;
  Control y_;
  Control radius_;
  Integral turns_;
  double ratio_;
  double phase_;
};

// Each coordinate is a signal.
class Following : public Path {
 public:
  Following(const Settings& settings, Signal x, Signal y) : Path(settings), x_(std::move(x)), y_(std::move(y)) {}
  Point at(Sample sample) const override { return {x_(sample), y_(sample)}; }

 private:
  Signal x_;
  Signal y_;
};

std::unique_ptr<Path> by_formulas(const Settings& settings, Patchbay& bay) {
  const auto axis = [&](const char* key) -> Signal {
    return [control = Control(settings, key, bay)](Sample at) { return control.at(at); };
  };
  return std::make_unique<Following>(settings, axis("x"), axis("y"));
}

std::unique_ptr<Path> following_motion(const Settings& settings, Patchbay& bay) {
  const auto axis = [&](float FrameMeasure::*field) {
    return place_of_motion(bay.reading(), field, settings.number("smooth"));
  };
  return std::make_unique<Following>(settings, axis(&FrameMeasure::motion_x), axis(&FrameMeasure::motion_y));
}

class Keyframes : public Path {
 public:
  Keyframes(const Settings& settings, Patchbay& bay) : Path(settings), eases_(settings.flag("ease")) {
    for (const Settings& point : settings.tables("points")) {
      points_.push_back({moment_of(point, "at", bay.reading()), {point.number("x"), point.number("y")}});
    }
    if (points_.empty()) settings.fail("points", "is empty; give at least one");
    std::ranges::stable_sort(points_, {}, &Keyframe::at);
  }

  Point at(Sample sample) const override {
    const auto next = std::ranges::upper_bound(points_, sample, {}, &Keyframe::at);
    if (next == points_.begin()) return next->point;
    if (next == points_.end()) return points_.back().point;
    const double share = Ratio{sample - next[-1].at, next->at - next[-1].at}.value();
    return between(next[-1].point, next->point, eases_ ? share * share * (3 - 2 * share) : share);
  }

 private:
  struct Keyframe {
    Sample at;
    Point point;
  };

  bool eases_;
  std::vector<Keyframe> points_;
};

class Sum : public Path {
 public:
  Sum(const Settings& settings, Patchbay& bay) : Path(settings) {
    for (const std::string& name : settings.texts("paths")) paths_.push_back(&bay.path(name, settings, "paths"));
    weights_ = settings.has("weights") ? settings.numbers("weights", places()) : std::vector(paths_.size(), 1.0);
    if (weights_.size() != paths_.size()) settings.fail("weights", "needs one number for each path");
  }

  Point at(Sample sample) const override {
    Point sum;
    for (size_t i = 0; i < paths_.size(); ++i) {
      const Point point = paths_[i]->at(sample);
      sum = {sum.x + weights_[i] * (point.x - 0.5), sum.y + weights_[i] * (point.y - 0.5)};
    }
    return sum;
  }

 private:
  std::vector<const Path*> paths_;
  std::vector<double> weights_;
};

}  // namespace

const FrameStore& Path::frames(Patchbay& bay) const { return bay.supplies().give(FramesNeed::of(settings_)); }

const std::vector<PathKind>& path_kinds() {
  static const std::vector<PathKind> kinds = {
      {{"line",
        "Travels along a straight line, again and again.",
        {point_key("from", {0, 0.5}, "Where it starts."), point_key("to", {1, 0.5}, "Where it arrives."),
         key::control("rate", 1, rates(), "Trips; at an audio rate this is a pitch.").by_default("1 / duration"),
         key::flag("bounce", false, "Travel back instead of jumping to the start.")}},
       construct<Line>},
      {{"orbit", "Circles a centre, or draws a Lissajous figure about it.",
        place_keys() + Keys{key::control("radius", 0.25, places(), "As a share of the frame's width and height."),
                            key::control("rate", 1, rates(), "Turns, anticlockwise; at an audio rate this is a pitch."),
                            key::number("ratio", 1, {-64, 64}, "Vertical turns to each horizontal one."),
                            key::number("phase", 0, {-360, 360, "degrees"}, "Where it starts.")}},
       construct<Orbit>},
      {{"formula", "Is wherever two formulas say.", place_keys()}, by_formulas},
      {{"keyframes",
        "Passes through given points at given times.",
        {key::tables(
             "points",
             {moment_key("at", "When it is there.").required(), key::number("x", 0.5, places(), "From the left."),
              key::number("y", 0.5, places(), "From the bottom.")},
             "The keyframes.")
             .required(),
         key::flag("ease", false, "Slow into and out of each point.")}},
       construct<Keyframes>},
      {{"motion",
        "Follows the movement in the picture.",
        {key::number("smooth", 0.3, {0.001, 60, "s"}, "How slowly it follows.")}},
       following_motion},
      {{"sum",
        "Adds up other paths' distances from the frame's centre.",
        {key::free("paths", "a list of path names", "The paths to add.").required(),
         key::free("weights", "a list of numbers", "One for each path; by default 1.")}},
       construct<Sum>},
      elastic_path_kind(),
  };
  return kinds;
}

std::vector<std::string> point_reading_names() { return {"luma", "red", "green", "blue", "x", "y"}; }

double read_point(PointReading reading, Point point, const Raster& frame) {
  if (reading == PointReading::kX) return point.x;
  if (reading == PointReading::kY) return point.y;
  const Rgb colour = frame.at(point);
  return std::array{colour.luma(), colour.r, colour.g, colour.b}[static_cast<int>(reading)];
}

Signal path_signal(const Path& path, PointReading reading, Patchbay& bay) {
  if (reading >= PointReading::kX) return [&path, reading](Sample at) { return read_point(reading, path.at(at), {}); };
  return [&path, reading, &frames = path.frames(bay), &clock = bay.clock()](Sample at) {
    return read_point(reading, path.at(at), *frames.frame(clock.frame_at(at)));
  };
}

}  // namespace sonoreel
