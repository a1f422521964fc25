#include "stages/base/timecode.h"

#include "stages/base/clock.h"
#include "stages/base/pitch.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

int64_t frame_number(const char* label, Ratio rate) { return Timecode::parse(label).value().frame_number(rate); }

TEST(Timecode, CountsDropFrames) {
  EXPECT_EQ(frame_number("01:00:00:00", {24000, 1001}), 86400);
  EXPECT_EQ(frame_number("01:00:00;00", {30000, 1001}), 107892);
  EXPECT_EQ(frame_number("00:01:00;02", {30000, 1001}), 1800);
  EXPECT_EQ(frame_number("00:10:00;00", {60000, 1001}), 35964);
  EXPECT_THAT(error_of([] { frame_number("00:01:00;00", {30000, 1001}); }), HasSubstr("drop-frame"));
  EXPECT_THAT(error_of([] { frame_number("00:00:00:25", {25, 1}); }), HasSubstr("25 frames"));
}

TEST(Moment, EveryFormNamesTheSameSample) {
  std::vector<Sample> starts(3000);
  for (int i = 0; i < count(starts); ++i) starts[i] = Sample{1920} * i;
  const Clock clock(48000, starts, Sample{1920} * 3000);
  const FrameLabels labels{{25, 1}, Timecode::parse("10:00:00:00")};
  for (const char* text :
       {"62.2", " 62.2s", "1:02.2", "0:01:02.2", "1555f", "Frame 1555", "00:01:02:05", "10:01:02:05"}) {
    EXPECT_EQ(parse_moment(text, clock, labels), 1555 * 1920) << text;
  }
  for (const char* text : {"", "soon", "-1", "1:75", "nan", "1e9"})
    EXPECT_THROW(parse_moment(text, clock, labels), UsageError) << text;
  EXPECT_THAT(error_of([&] { parse_moment("1,5", clock, labels); }), HasSubstr("point for decimals"));
}

TEST(Timecode, EveryFrameOfADayHasALabelThatReadsBack) {
  for (const Ratio rate : {Ratio{25, 1}, Ratio{30000, 1001}, Ratio{120000, 1001}}) {
    for (int64_t frame = 0; frame < 2'000'000; frame += frame < 20000 ? 1 : 997)
      ASSERT_EQ(Timecode::of(frame, rate, true).frame_number(rate), frame);
  }
  EXPECT_EQ(Timecode::of(1800, {30000, 1001}, true).text(), "00:01:00;02");
  EXPECT_EQ(Timecode::of(25 * 86400 + 1, {25, 1}, false).text(), "00:00:00:01");
}

}  // namespace
}  // namespace sonoreel::test
