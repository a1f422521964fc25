#include "stages/base/flow.h"

#include <atomic>

#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Flow, KeepsOrderAndItsBound) {
  std::atomic<int64_t> retired = 0;
  int64_t most_ahead = 0;
  std::vector<int64_t> seen;
  Flow<int64_t>(3)
      .in_parallel([](int64_t& item) { item *= 2; })
      .in_order([&](int64_t& item) {
        seen.push_back(item);
        ++retired;
      })
      .run([&](int64_t& item, int64_t index) {
        most_ahead = std::max(most_ahead, index - retired);
        return (item = index) < 20000;
      });
  ASSERT_EQ(seen.size(), 20000);
  for (int i = 0; i < count(seen); ++i) ASSERT_EQ(seen[i], 2 * i);
  EXPECT_LE(most_ahead, 3);
}

TEST(Flow, RethrowsAStepsFailure) {
  const auto fail = [](int& item) { item == 7 ? throw Error("seven") : void(); };
  EXPECT_EQ(error_of([&] {
              Flow<int>(2).in_parallel(fail).run(
                  [](int& item, int64_t index) { return item = static_cast<int>(index), true; });
            }),
            "seven");
}

}  // namespace
}  // namespace sonoreel::test
