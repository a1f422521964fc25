#include "stages/elements/paths/path.h"

#include "stages/base/control.h"
#include "stages/look/curves.h"

namespace sonoreel {
namespace {

Range places() { return {-10, 10}; }
Range rates() { return {-20000, 20000, "a second"}; }

Point between(Point from, Point to, double share) { return {mix(from.x, to.x, share), mix(from.y, to.y, share)}; }

// The cubic between two points that leaves and arrives with the given slopes.
Point hermite(Point from, Point leaving, Point to, Point arriving, double share) {
  const double blend = share * share * (3 - 2 * share);
  const double first = share * square(1 - share);
  const double last = square(share) * (share - 1);
  return {mix(from.x, to.x, blend) + first * leaving.x + last * arriving.x,
          mix(from.y, to.y, blend) + first * leaving.y + last * arriving.y};
}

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

  Point at(Sample sample) const override { return after(trips_.at(sample)); }

  // Its jump back falls between two samples.
  void trace(Sample sample, std::span<Point> points) const override {
    const double from = trips_.at(sample);
    const double to = trips_.at(sample + 1);
    for (int i = 0; i < count(points); ++i) points[i] = after(mix(from, to, 1.0 * i / count(points)));
  }

 private:
  Point after(double trips) const {
    return between(from_, to_, bounces_ ? 1 - std::abs(2 * fraction(trips / 2) - 1) : fraction(trips));
  }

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
  Keyframes(const Settings& settings, Patchbay& bay)
      : Path(settings),
        eases_(settings.flag("ease")),
        is_spline_(settings.flag("spline")),
        loops_(settings.flag("loop")) {
    if (eases_ && is_spline_) settings.fail("spline", "give either this or ease");
    for (const Settings& point : settings.tables("points")) {
      points_.push_back({moment_of(point, "at", bay.reading()), {point.number("x"), point.number("y")}});
    }
    if (points_.empty()) settings.fail("points", "is empty; give at least one");
    std::ranges::stable_sort(points_, {}, &Keyframe::at);
  }

  Point at(Sample sample) const override {
    const Sample round = points_.back().at - points_.front().at;
    if (loops_ && round > 0) sample = points_.front().at + ((sample - points_.front().at) % round + round) % round;
    const auto next = std::ranges::upper_bound(points_, sample, {}, &Keyframe::at);
    if (next == points_.begin()) return next->point;
    if (next == points_.end()) return points_.back().point;
    const double share = Ratio{sample - next[-1].at, next->at - next[-1].at}.value();
    if (is_spline_) {
      const auto index = static_cast<int>(next - points_.begin());
      const Sample span = next->at - next[-1].at;
      return hermite(next[-1].point, slope_at(index - 1, span), next->point, slope_at(index, span), share);
    }
    return between(next[-1].point, next->point, eases_ ? share * share * (3 - 2 * share) : share);
  }

 private:
  struct Keyframe {
    Sample at;
    Point point;
  };

  // Catmull and Rom's: that of the line between its neighbours, over `span` samples.
  Point slope_at(int index, Sample span) const {
    const Keyframe& before = points_[std::max(index - 1, 0)];
    const Keyframe& after = points_[std::min(index + 1, count(points_) - 1)];
    const double scale = Ratio{span, after.at - before.at}.value();
    return {scale * (after.point.x - before.point.x), scale * (after.point.y - before.point.y)};
  }

  bool eases_;
  bool is_spline_;
  bool loops_;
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

  void trace(Sample sample, std::span<Point> points) const override {
    std::ranges::fill(points, Point());
    std::vector<Point> own(points.size());
    for (size_t i = 0; i < paths_.size(); ++i) {
      paths_[i]->trace(sample, own);
      for (size_t k = 0; k < own.size(); ++k)
        points[k] = {points[k].x + weights_[i] * (own[k].x - 0.5), points[k].y + weights_[i] * (own[k].y - 0.5)};
    }
  }

 private:
  std::vector<const Path*> paths_;
  std::vector<double> weights_;
};

}  // namespace

Keys Path::keys() {
  return FramesNeed::keys(192) +
         Keys{Selector::time_key(),
              point_key("region", {1, 1},
                        "The width and height of the box around it, as shares of the frame, whose statistics are "
                        "NAME.mean.red and the like."),
              key::text("mask", "an image name", "Laid over that box, it weights each pixel by its own brightness.")};
}

void Path::plug_in(Patchbay& bay) {
  selector_.emplace(settings_, bay);
  size_ = point_of(settings_, "region");
  if (size_.x <= 0 || size_.y <= 0) settings_.fail("region", "takes a width and a height above 0");
  if (settings_.has("mask")) mask_ = &bay.image(settings_, "mask");
}

Region Path::region() const {
  return {[this](Sample sample) { return at(sample); }, [this](Sample sample) { return frame_at(sample); }, size_,
          mask_};
}

// On the polynomial through the six nearest samples, in Newton's form. A cubic's error is heard in a fast orbit.
void Path::trace(Sample sample, std::span<Point> points) const {
  constexpr std::array kNodes = {0, 1, -1, 2, -2, 3};
  constexpr int kDegree = kNodes.size() - 1;
  std::array<Point, kNodes.size()> terms;
  for (int i = 0; i <= kDegree; ++i) terms[i] = at(sample + kNodes[i]);
  for (int order = 1; order <= kDegree; ++order) {
    for (int i = kDegree; i >= order; --i) {
      const int apart = kNodes[i] - kNodes[i - order];
      terms[i] = {(terms[i].x - terms[i - 1].x) / apart, (terms[i].y - terms[i - 1].y) / apart};
    }
  }
  for (int n = 0; n < count(points); ++n) {
    Point point = terms[kDegree];
    for (int i = kDegree - 1; i >= 0; --i) {
      const double offset = 1.0 * n / count(points) - kNodes[i];
      point = {terms[i].x + offset * point.x, terms[i].y + offset * point.y};
    }
    points[n] = point;
  }
}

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
         key::flag("ease", false, "Slow into and out of each point."),
         key::flag("spline", false, "Join the points by one smooth curve."),
         key::flag("loop", false, "Go round again from the first point, on reaching the last.")}},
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
  return [&path, reading, &frames = path.frames(bay)](Sample at) {
    return read_point(reading, path.at(at), *frames.frame(path.frame_at(at)));
  };
}

}  // namespace sonoreel
