#include "stages/media/sound_steadier.h"
#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

// Frames of 20 ms, stamped `error` late. Returns where each is put, less where it would be with no error.
std::vector<double> steadied(int frames, const std::function<double(int)>& error, int* jumps = nullptr) {
  SoundSteadier steadier;
  std::vector<double> shifts;
  double jumped = 0;
  double stretch = 0;
  for (int added = 0; count(shifts) < frames;) {
    for (; added < frames && !steadier.is_ready(); ++added) steadier.add(0.02 * added + error(added), 0.02);
    const auto [jump, drift] = steadier.next(stretch);
    if (jumps != nullptr && jump != 0 && !shifts.empty()) ++*jumps;
    shifts.push_back((jumped += jump) + stretch);
    stretch += std::clamp(drift / 2, -0.005, 0.005) * 0.02;
  }
  return shifts;
}

TEST(SoundSteadier, RunsOnThroughJitterBlockTimingAndStrays) {
  Random random(1);
  const std::function<double(int)> errors[] = {
      [&](int) { return random.between(-0.0005, 0.0005); }, [&](int) { return random.between(-0.02, 0.02); },
      [&](int) { return random.chance(0.2) ? 0.0102 : 0; }, [](int i) { return i % 5 * -0.02; },
      [](int i) { return i == 0     ? -0.0065
                         : i == 700 ? 5000
                                    : 0; }};
  for (const auto& error : errors) {
    int jumps = 0;
    const std::vector<double> shifts = steadied(3000, error, &jumps);
    EXPECT_EQ(jumps, 0) << &error - errors;
    EXPECT_NEAR(shifts.back(), 0, 0.021) << &error - errors;
  }
}

TEST(SoundSteadier, HonoursEveryGapAndOverlap) {
  Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<double> errors(600);
    double level = random.between(0, 9);
    for (int i = 0, next = 60; i < count(errors); ++i) {
      if (i == next)
        level += random.between(0.02, trial % 2 == 0 ? 0.03 : 3) * (trial % 5 == 0 ? -1 : 1),
            next += 3 + random.below(150);
      errors[i] = level + random.between(-0.0005, 0.0005);
    }
    const std::vector<double> shifts = steadied(count(errors), [&](int i) { return errors[i]; });
    for (int i = 0; i < count(errors); ++i) ASSERT_NEAR(shifts[i], errors[i], 0.002) << trial << " at " << i;
  }
}

TEST(SoundSteadier, FollowsDriftWithoutAJump) {
  for (const double rate : {0.001, -0.001, 0.00005}) {
    int jumps = 0;
    const std::vector<double> shifts = steadied(
        30000, [&](int i) { return rate * 0.02 * i; }, &jumps);
    EXPECT_EQ(jumps, 0);
    EXPECT_NEAR(shifts.back(), rate * 600, 0.005);
  }
}

}  // namespace
}  // namespace sonoreel::test
