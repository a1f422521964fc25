#include "tests/support/timelines.h"

namespace sonoreel::test {
namespace {

std::string clip_item(const char* file, int start, int end, int in, const std::string& more = "") {
  return fmt::format("<clipitem><start>{}</start><end>{}</end><in>{}</in><file id='{}'/>{}</clipitem>", start, end, in,
                     file, more);
}

std::string xmeml_sequence(const char* id, const std::string& tracks, const std::string& more = "") {
  return fmt::format(
      "<sequence "
      "id='{}'><rate><timebase>25</timebase><ntsc>FALSE</ntsc></rate><media><video>{}</video></media>{}</sequence>",
      id, tracks, more);
}

TEST(Xmeml, TheCutsAreThoseOfWhatIsSeen) {
  const std::string wipe =
      "<transitionitem><start>40</start><end>60</end><alignment>center</alignment><effect><name>Edge "
      "Wipe</name></effect></transitionitem>";
  const std::string inner =
      xmeml_sequence("inner", "<track>" + clip_item("x", 0, 30, 0) + clip_item("y", 30, 99, 0) + "</track>");
  const std::string tracks = "<track>" + clip_item("a", 0, -1, 0) + wipe +
                             clip_item("b", -1, 100, 200, "<marker><in>230</in></marker>") +
                             clip_item("b", 100, 250, 260) + "</track>" + "<track>" +
                             clip_item("title", 10, 30, 0, "<alphatype>straight</alphatype>") +
                             clip_item("off", 70, 80, 0, "<enabled>FALSE</enabled>") +
                             clip_item("", 150, 200, 10, inner) + clip_item("", 220, 230, 0, "<sequence id='inner'/>") +
                             "</track><track>" + clip_item("hidden", 5, 9, 0) + "<enabled>FALSE</enabled></track>";
  const std::string text =
      "<?xml version='1.0'?><!DOCTYPE xmeml><xmeml><project><children>" +
      xmeml_sequence("top", tracks, "<timecode><string>01:00:00:00</string></timecode><marker><in>12</in></marker>") +
      "</children></project></xmeml>";
  EXPECT_EQ(cuts_in(text), "wipe 50;cut 150;cut 170;cut 200;cut 220;cut 230;");
  EXPECT_THAT(markers_in(text, {{25, 1}, Timecode::parse("01:00:00:02")}), ElementsAre(10, 68));
}

TEST(Xmeml, FaultsAndLimitsAreNamed) {
  const auto fault = [](const std::string& text) { return error_of([&] { cuts_in(text); }); };
  EXPECT_THAT(fault("<xmeml>\n<sequence></xmeml>"), HasSubstr("list:2: this XML is damaged"));
  EXPECT_THAT(fault("<html/>"), HasSubstr("neither Final Cut Pro 7's nor FCPXML"));
  EXPECT_THAT(fault("<xmeml>" + xmeml_sequence("a", "") + xmeml_sequence("b", "") + "</xmeml>"),
              HasSubstr("it holds 2 sequences"));
  const std::string loop =
      xmeml_sequence("loop", "<track>" + clip_item("", 0, 9, 0, "<sequence id='loop'/>") + "</track>");
  EXPECT_THAT(
      fault("<xmeml>" + xmeml_sequence("top", "<track>" + clip_item("", 0, 9, 0, loop) + "</track>") + "</xmeml>"),
      HasSubstr("limit of 64"));
  std::string deep;
  for (int i = 0; i < 200; ++i) deep = "<xmeml>" + std::move(deep) + "</xmeml>";
  EXPECT_THAT(fault(deep), HasSubstr("limit of 64"));
}

}  // namespace
}  // namespace sonoreel::test
