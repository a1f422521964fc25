#include "tests/support/timelines.h"

namespace sonoreel::test {
namespace {

TEST(Times, ReadsTimesInAnyOrderAndForm) {
  EXPECT_EQ(cuts_in("# mine\n4.01\n\n30f  # the door\n\"00:00:02:05\",\n0:08\n1.2\n0\n"),
            "cut 30;cut 55;cut 100;cut 200;");
  EXPECT_THAT(error_of([] { cuts_in("1\n2,5\n"); }), HasSubstr("list:2: \"2,5\" is not a time"));
}

TEST(Times, ReadsPySceneDetectsTable) {
  const std::string table =
      "Scene Number,Start Frame,Start Timecode,Start Time (seconds),End "
      "Frame\n1,1,00:00:00.000,0.000,50\n2,51,00:00:02.000,2.000,130\n3,131,00:00:05.200,5.200,250\n";
  EXPECT_EQ(cuts_in("Timecode List:,00:00:02.000,00:00:05.200\n" + table), "cut 50;cut 130;");
  EXPECT_EQ(cuts_in("Scene Number;Start Time (seconds)\n1;0\n2;\"5,2\"\n;\n"), "cut 130;");
  EXPECT_THAT(markers_in(table), ElementsAre(50, 130));
}

TEST(Times, ReadsAudacitysLabels) {
  const std::string labels = "1.000000\t1.000000\tdoor # 2\n3,200000\t4,000000\t\n\\\t100.0\t2000.0\n";
  EXPECT_EQ(cuts_in(labels), "cut 25;cut 80;cut 100;");
  EXPECT_THAT(markers_in(labels), ElementsAre(25, 80));
}

}  // namespace
}  // namespace sonoreel::test
