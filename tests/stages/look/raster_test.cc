#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Raster, EachResizedPixelIsTheMeanOfWhatItCovers) {
  Random random(17);
  for (int round = 0; round < 30; ++round) {
    Raster from(1 + random.below(20), 1 + random.below(12));
    for (uint8_t& byte : from.bytes) byte = static_cast<uint8_t>(random.below(256));
    const Raster to = from.resized(1 + random.below(20), 1 + random.below(12));
    // On a grid as fine as both, every point lies in one pixel of each.
    std::vector<double> means(to.bytes.size());
    for (int y = 0; y < from.height * to.height; ++y) {
      for (int x = 0; x < 3 * from.width * to.width; ++x) {
        const auto index = [&](const Raster& own, const Raster& other) {
          return 3 * (y / other.height * own.width + x / 3 / other.width) + x % 3;
        };
        means[index(to, from)] += 1.0 * from.bytes[index(from, to)] / (from.width * from.height);
      }
    }
    for (size_t i = 0; i < means.size(); ++i) ASSERT_NEAR(to.bytes[i], means[i], 0.501) << round;
  }
}

}  // namespace
}  // namespace sonoreel::test
