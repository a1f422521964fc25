#include "pipeline/store/reading_store.h"
#include "tests/support/looking.h"

namespace sonoreel::test {
namespace {

TEST_F(Looking, APulseHasTheMovementsPeriodAndLandings) {
  for (const double period : {11.3, 19.6}) {
    std::vector<double> landings(30);
    for (int i = 0; i < count(landings); ++i) landings[i] = period * i - 4;
    const Reading reading = look(200, bouncing(landings));
    ASSERT_EQ(reading.pulses.size(), 1);
    EXPECT_NEAR(25 * reading.pulses[0].period(), period, 0.01 * period);
    EXPECT_GT(reading.pulses[0].confidence, 0.8);
    for (const double landing : reading.pulses[0].landings) EXPECT_NEAR(std::remainder(25 * landing + 4, period), 0, 1);
    // The cache keeps them whole.
    Spool spool = Spool::create();
    save_reading(reading, spool);
    Reading recalled;
    load_reading(spool, recalled);
    EXPECT_EQ(recalled.pulses.at(0).landings, reading.pulses[0].landings);
    EXPECT_EQ(recalled.impacts.size(), reading.impacts.size());
  }
}

}  // namespace
}  // namespace sonoreel::test
