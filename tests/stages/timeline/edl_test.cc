#include "tests/support/timelines.h"

namespace sonoreel::test {
namespace {

TEST(Edl, ReadsAnEditList) {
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

// Seconds and frames, in the first minute of hour 1.
std::string event(const std::string& head, const char* source_in, const char* source_out, const char* in,
                  const char* out) {
  return fmt::format("001 {} 00:00:{} 00:00:{} 01:00:{} 01:00:{}\n", head, source_in, source_out, in, out);
}

TEST(Edl, AKeysBackgroundIsAShotAndTheKeyIsNot) {
  EXPECT_EQ(cuts_in(event("A V C", "00:00", "02:00", "00:00", "02:00") +
                    event("B V K B", "10:00", "14:00", "02:00", "06:00") +
                    event("LOGO V K 000", "00:00", "01:00", "03:00", "04:00") +
                    event("LOGO V K O (F) 010", "00:00", "01:00", "04:00", "05:00") +
                    event("MY REEL V KB", "30:00", "34:00", "06:00", "10:00")),
            "cut 50;cut 150;");
}

TEST(Edl, AMatchFrameEditIsNoCutUnlessTheListIsOnlyNotches) {
  const std::string first = event("AX V C", "00:00", "02:00", "00:00", "02:00");
  const std::string second = event("AX V C", "02:00", "05:00", "02:00", "05:00");
  const std::string other = event("AX V C", "20:00", "25:00", "05:00", "10:00");
  EXPECT_EQ(cuts_in(first + second + other), "cut 125;");
  EXPECT_EQ(cuts_in(first + event("AX V C", "02:00", "08:00", "02:00", "05:00") + other), "cut 125;")
      << "only the speed changes";
  EXPECT_EQ(cuts_in(first + "* FROM CLIP NAME: a\n" + second + "* FROM CLIP NAME: b\n" + other), "cut 50;cut 125;");
  EXPECT_EQ(cuts_in(first + second + event("AX V C", "05:00", "10:00", "05:00", "10:00")), "cut 50;cut 125;");
}

TEST(Edl, SoundCanOpenTheFilmAndGapsAreBlack) {
  EXPECT_EQ(
      cuts_in(event("M A2 C", "00:00", "10:00", "00:00", "10:00") + event("A V C", "00:00", "03:00", "02:00", "05:00") +
              event("B B C", "00:00", "04:00", "06:00", "10:00")),
      "cut 50;cut 125;cut 150;");
}

TEST(Edl, OutPointsMayBeTheLastFrameAndTheRecordMayPassMidnight) {
  EXPECT_EQ(cuts_in(event("AX V C", "00:00", "01:24", "00:00", "01:24") +
                    event("AX V C", "02:00", "04:24", "02:00", "04:24") +
                    event("AX V C", "05:00", "09:24", "05:00", "09:24")),
            "cut 50;cut 125;");
  EXPECT_EQ(cuts_in("1 A V C 00:00:00:00 00:00:04:00 23:59:58:00 00:00:02:00\n2 B V C 00:00:00:00 00:00:06:00 "
                    "00:00:02:00 00:00:08:00"),
            "cut 100;");
}

TEST(Edl, DropFrameCountingComesFromTheFirstFcmItsLabelsOrTheFilm) {
  const auto list = [](const char* head, char mark) {
    return fmt::format(
        "{0}\n1 A V C 00:00:00:00 00:00:03:00 01:00:59{1}00 01:01:02{1}00\nFCM: NON-DROP FRAME\n2 B V C 00:00:00:00 "
        "00:00:09:00 01:01:02{1}00 01:01:11{1}00",
        head, mark);
  };
  const FrameLabels plain{{30000, 1001}};
  const FrameLabels dropping{{30000, 1001}, Timecode::parse("01:00:59;00")};
  EXPECT_EQ(cuts_in(list("", ':'), plain), "cut 90;");
  EXPECT_EQ(cuts_in(list("FCM: DROP FRAME", ':'), plain), "cut 88;");
  EXPECT_EQ(cuts_in(list("", ';'), plain), "cut 88;");
  EXPECT_EQ(cuts_in(list("", ':'), dropping), "cut 88;");
  EXPECT_EQ(cuts_in(list("FCM: NON-DROP FRAME", ':'), dropping), "cut 90;");
}

TEST(Edl, MarkersAreEventsOfOneFrameOrLocators) {
  const std::string markers = event("001 V C", "02:00", "02:01", "02:00", "02:01") +
                              " |C:ResolveColorBlue |M:door |D:1\n" +
                              event("001 V C", "05:00", "05:01", "05:00", "05:01");
  EXPECT_EQ(cuts_in(markers), "cut 50;cut 125;");
  EXPECT_THAT(markers_in(markers), ElementsAre(50, 125));
  EXPECT_THAT(markers_in(event("A V C", "00:00", "10:00", "00:00", "10:00") + "* LOC: 01:00:01:14 RED  fix this\n"),
              ElementsAre(39));
}

}  // namespace
}  // namespace sonoreel::test
