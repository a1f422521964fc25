#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace sonoreel {

// Which source pixels a cell covers, and how much of the first and last.
struct Cover {
  int first;
  int last;
  float first_share;
  float last_share;

  Cover(int cell, int cells, int pixels) {
    const int64_t from = int64_t{cell} * pixels;
    const int64_t to = from + pixels;
    first = static_cast<int>(from / cells);
    last = static_cast<int>((to - 1) / cells);
    const auto share = [&](int64_t covered) { return static_cast<float>(covered) / static_cast<float>(cells); };
    first_share = share(std::min(to, int64_t{first + 1} * cells) - from);
    last_share = last > first ? share(to - int64_t{last} * cells) : 0;
  }

  // Those of a whole row of cells.
  static std::vector<Cover> all(int cells, int pixels) {
    std::vector<Cover> covers;
    covers.reserve(cells);
    for (int cell = 0; cell < cells; ++cell) covers.emplace_back(cell, cells, pixels);
    return covers;
  }

  // The sum of what it covers. `pixel` gives a number or a vector.
  template <class Pixel>
  auto sum(Pixel pixel) const {
    auto total = first_share * pixel(first) + last_share * pixel(last);
    for (int i = first + 1; i < last; ++i) total += pixel(i);
    return total;
  }
};

}  // namespace sonoreel
