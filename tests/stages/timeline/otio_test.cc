#include "stages/base/text.h"
#include "tests/support/timelines.h"

namespace sonoreel::test {
namespace {

std::string otio_time(int frames) { return fmt::format(R"({{"rate": 25, "value": {}}})", frames); }

std::string otio_range(int start, int length) {
  return fmt::format(R"({{"start_time": {}, "duration": {}}})", otio_time(start), otio_time(length));
}

std::string otio_item(const char* schema, const char* name, int start, int length, const std::string& more = "") {
  return fmt::format(R"({{"OTIO_SCHEMA": "{}.1", "name": "{}", "source_range": {}{}}})", schema, name,
                     otio_range(start, length), more);
}

std::string otio_track(const std::vector<std::string>& items, const char* kind = "Video") {
  return fmt::format(R"({{"OTIO_SCHEMA": "Track.1", "kind": "{}", "children": [{}]}})", kind, join(items));
}

std::string otio_timeline(const std::vector<std::string>& tracks) {
  return fmt::format(
      R"({{"OTIO_SCHEMA": "Timeline.1", "global_start_time": {}, "tracks": {{"OTIO_SCHEMA": "Stack.1", "children": [{}]}}}})",
      otio_time(90000), join(tracks));
}

TEST(Otio, TheCutsAreThoseOfWhatIsSeen) {
  const std::string dissolve =
      fmt::format(R"({{"OTIO_SCHEMA": "Transition.1", "in_offset": {0}, "out_offset": {0}}})", otio_time(5));
  const std::string marked = fmt::format(R"(, "markers": [{{"marked_range": {}}}, {{"marked_range": {}}}])",
                                         otio_range(510, 0), otio_range(9, 0));
  const std::string text = otio_timeline(
      {otio_track({otio_item("Clip", "a", 0, 50), dissolve, otio_item("Clip", "b", 500, 50, marked), dissolve,
                   otio_item("Clip", "c", 0, 150)}),
       otio_track({otio_item("Gap", "", 0, 80), otio_item("Clip", "cutaway", 0, 40),
                   otio_item("Clip", "off", 0, 10, R"(, "enabled": false)"), otio_item("Clip", "logo.png", 0, 30),
                   otio_item("Track", "nested", 10, 50,
                             ", \"children\": [" + otio_item("Clip", "x", 0, 30) + "," + otio_item("Clip", "y", 0, 90) +
                                 "]")}),
       otio_track({otio_item("Clip", "music", 0, 33), otio_item("Clip", "more", 0, 33)}, "Audio")});
  EXPECT_EQ(cuts_in(text), "dissolve 50;cut 80;cut 120;cut 160;cut 180;cut 210;");
  EXPECT_THAT(markers_in(text), ElementsAre(60));
  EXPECT_THAT(cuts_in(text, {{25, 1}, Timecode::parse("01:00:04:00")}), ::testing::StartsWith("cut 20;cut 60;"));
}

TEST(Otio, FaultsAndLimitsAreNamed) {
  EXPECT_THAT(error_of([] { cuts_in("{\"a\": 1}"); }), HasSubstr("not an OpenTimelineIO timeline"));
  EXPECT_THAT(error_of([] { cuts_in("{\"a\": \n"); }), HasSubstr("list: this OpenTimelineIO file is damaged"));
  EXPECT_THAT(error_of([] { cuts_in("{\"a\": " + std::string(100000, '[')); }), HasSubstr("limit of 64"));
}

TEST(Otio, ATrackFromAnEdlStartsAtItsRecordTime) {
  const std::string clips =
      ", \"children\": [" + otio_item("Clip", "a", 0, 30) + "," + otio_item("Clip", "b", 0, 90) + "]";
  EXPECT_EQ(cuts_in(otio_timeline({otio_item("Track", "V", -500, 120, clips)})), "cut 30;cut 120;");
}

}  // namespace
}  // namespace sonoreel::test
