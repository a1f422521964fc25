#pragma once

#include <vector>

namespace sonoreel {

// Lesbros's geometric rhythm (3.1): n + 1 cells, each q times as long as the one before, with q such that the last
// k + 1 together last as long as the first.
class GeometricRhythm {
 public:
  static constexpr int kMostN = 100000;

  // Throws UsageError unless 1 <= k < n <= kMostN.
  GeometricRhythm(int n, int k);

  double ratio() const { return ratio_; }
  // As shares of the whole.
  const std::vector<double>& cells() const { return cells_; }

  // The time-stretching pattern: where in the source, from 0 to 1, a place in the result is taken from. It is a
  // monotone spline that sends the cells' boundaries to equal steps.
  double source_of(double place) const;

 private:
  struct Knot {
    double place;
    double source;
    double slope;
  };

  double ratio_ = 0;
  std::vector<double> cells_;
  std::vector<Knot> knots_;
};

}  // namespace sonoreel
