#include "stages/look/cut_list.h"

#include "tests/support/deliveries.h"

namespace sonoreel::test {
namespace {

std::string cuts_in(const std::string& text, const FrameLabels& labels = {}) {
  std::vector<Sample> starts(250);
  for (int i = 0; i < count(starts); ++i) starts[i] = scale_up(i, kRate * labels.frame_rate.den, labels.frame_rate.num);
  std::string found;
  for (const Transition& t : parse_cut_list(text, "list", Clock(kRate, starts, starts[249] + 1600), labels).transitions)
    found += fmt::format("{} {};", t.name(), t.frame);
  return found;
}

TEST(CutList, ReadsAnEditList) {
  const std::string list = R"(TITLE: Test
FCM: NON-DROP FRAME
001  A   V     C        00:00:01:00 00:00:03:00 01:00:00:00 01:00:02:00
* FROM CLIP NAME: one 2 3 4 5
002  MUS AA    C        00:00:00:00 00:00:01:00 01:00:00:10 01:00:01:10
003  B   AA/V  C        00:00:05:00 00:00:06:05 01:00:02:00 01:00:03:05
M2   B       050.0      00:00:05:00
004  B   V     C        00:00:06:05 00:00:06:05 01:00:03:05 01:00:03:05
004  C   V     D    020 00:00:00:00 00:00:06:20 01:00:03:05 01:00:10:00
)";
  EXPECT_EQ(cuts_in(list), "cut 50;dissolve 90;");
  EXPECT_EQ(cuts_in(list, {{25, 1}, Timecode::parse("01:00:01:00")}), "cut 25;dissolve 65;cut 225;");
  EXPECT_EQ(cuts_in("FCM: DROP FRAME\n1 A V C 00:00:00:00 00:00:00:00 00:00:59:00 00:01:00:02\n", {{30000, 1001}}),
            "cut 30;");
  EXPECT_THAT(error_of([&] { cuts_in(list + "005 D V C 00:00:00:00 00:00:01:00 01:00:10:00\n"); }),
              HasSubstr("list:10: an event must end with four timecodes"));
}

TEST(CutList, ReadsTimesInAnyOrderAndForm) {
  EXPECT_EQ(cuts_in("# mine\n4.01\n\n30f  # the door\n\"00:00:02:05\",\n0:08\n1.2\n0\n"),
            "cut 30;cut 55;cut 100;cut 200;");
  EXPECT_THAT(error_of([] { cuts_in("1\n2,5\n"); }), HasSubstr("list:2: \"2,5\" is not a time"));
}

TEST_F(Deliveries, TheEditorsCutsReplaceTheDetectedOnes) {
  const auto cuts = [](const std::string& options) {
    return ok(
        fmt::format("sonoreel score {} -q -o o.wav --overwrite --report r.json {} && tr -d ' \\n' <r.json | grep -o "
                    "'\"cuts\":[^]]*'",
                    source("samples/demo.mp4"), options));
  };
  EXPECT_EQ(cuts(""), "\"cuts\":[168,252,324,384,492\n");
  for (const char* list : {"samples/demo.edl", "samples/demo-cuts.txt"})
    EXPECT_EQ(cuts("--cuts " + source(list)), cuts(""));
  write("mine.txt",
        "\xEF\xBB\xBF"
        "5\r\n99\r\n");
  EXPECT_EQ(cuts("--cuts mine.txt"), "\"cuts\":[120\n");
  EXPECT_THAT(read("r.json"), HasSubstr("1 of its cuts lie outside the film"));
}

}  // namespace
}  // namespace sonoreel::test
