#include "stages/media/film.h"
#include "tests/support/boxes.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

std::string first_label(const std::string& name) { return Film::open(name).labels.first.value_or(Timecode()).text(); }

TEST_F(Files, TimecodeIsReadThroughItsEditListAndAtAnyRate) {
  flashes("base.mov", "-bf 0 -g 25 -timecode 01:00:00:00", "25", 4);
  write("trimmed.mov", with_edits(with_edits(read("base.mov"), 0, {2000, 25600, 1 << 16}), 1, {2000, 25600, 1 << 16}));
  EXPECT_EQ(first_label("trimmed.mov"), "01:00:02:00");

  for (const auto& [rate, label] : {std::pair{"50", "10:00:00:49"},
                                    {"60000/1001", "00:01:00;04"},
                                    {"120", "01:02:03:119"},
                                    {"240", "01:02:03:200"}}) {
    flashes("f.mov", fmt::format("-timecode '{}'", label), rate, 1);
    ok("sonoreel score f.mov -o o.mp4 --overwrite");
    EXPECT_EQ(first_label("o.mp4"), label);
  }
  // Labelled at half its rate: the track says 25 to a second, and its sample counts 25ths.
  flashes("fast.mov", "-timecode 00:30:00:10", "50", 1);
  write("half.mov", with_box(read("fast.mov"), 1, "mdia minf stbl stsd",
                             [](std::string body) { return body.replace(40, 1, 1, 25); }));
  EXPECT_EQ(first_label("half.mov"), "01:00:00:20");
}

}  // namespace
}  // namespace sonoreel::test
