#include "tests/support/boxes.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

TEST_F(Files, ATrimmedFilmStatesItsTrimmedLength) {
  flashes("base.mp4");
  ffmpeg("-ss 0.88 -i base.mp4 -c copy f.mp4");
  // The first entry of the edit list is its length, in milliseconds.
  std::string film = read("f.mp4");
  write("f.mp4", film.replace(film.rfind("elst") + 12, 4, std::string("\0\0\x06\x40", 4)));
  ok("sonoreel score f.mp4");
  EXPECT_EQ(probe("f.scored.mp4", "format=duration"), "1.600000");
}

// Adds boxes to the sample description, and gives it a format.
std::string with_picture_tags(const std::string& film, const std::string& tags, const char* format = "hvc1") {
  return with_box(film, 0, "mdia minf stbl stsd",
                  [&](const std::string& body) { return body.substr(0, 8) + box_of(format, body.substr(16) + tags); });
}

TEST_F(Files, DolbyVisionAndOtherTagsThatFfmpegDropsAreKept) {
  using namespace std::string_literals;
  const std::string dolby = "\0\0\0\x20"s + "dvvC\x01\0\x10\x25\x40"s + std::string(19, '\0');
  const std::string ambience = "\0\0\0\x10"s + "amve\0\x2f\xe9\xa0\x3d\x13\x40\x42"s;
  flashes("base.mov", "-c:v libx265 -x265-params log-level=none -tag:v hvc1");
  write("f.mov", with_picture_tags(read("base.mov"), dolby + ambience));
  for (const char* name : {"o.mov", "o.mp4"}) {
    ok(fmt::format("sonoreel score f.mov -o {}", name));
    EXPECT_EQ(probe(name, "stream_side_data=dv_profile", "v"), "8") << name;
    EXPECT_THAT(read(name), HasSubstr(ambience));
    EXPECT_EQ(read(name).find("dvvC"), read(name).rfind("dvvC"));
    EXPECT_EQ(ok(fmt::format("ffmpeg -v error -i {} -an -f md5 -", name)), ok("ffmpeg -v error -i base.mov -f md5 -"));
  }
  ok("sonoreel score f.mov -o o.mkv");
  EXPECT_EQ(probe("o.mkv", "stream_side_data=dv_profile", "v"), "8");
  EXPECT_THAT(shell("sonoreel score o.mkv -o back.mov").err, HasSubstr("would lose the picture's Dolby Vision tags"));
}

TEST_F(Files, HevcIsTaggedForApplesPlayersAndDolbyVisionKeepsItsOwnTag) {
  flashes("base.mp4", "-c:v libx265 -x265-params log-level=none");
  ffmpeg("-i base.mp4 -c copy f.ts");
  write("dolby.mp4",
        with_picture_tags(read("base.mp4"), box_of("dvcC", std::string("\x01\0\x0A\x0D", 4) + std::string(20, '\0')),
                          "dvh1"));
  const std::tuple<const char*, const char*, const char*> cases[] = {{"base.mp4", "a.mp4", "hvc1"},
                                                                     {"f.ts", "b.mov", "hvc1"},
                                                                     {"dolby.mp4", "c.mp4", "dvh1"},
                                                                     {"dolby.mp4", "c.mkv", "[0][0][0][0]"},
                                                                     {"c.mkv", "d.mp4", "dvh1"}};
  for (const auto& [input, output, tag] : cases) {
    ok(fmt::format("sonoreel score {} -o {}", input, output));
    EXPECT_EQ(probe(output, "stream=codec_tag_string", "v"), tag) << output;
    EXPECT_EQ(shown(output).hashes, shown("base.mp4").hashes) << output;
  }
  EXPECT_LT(read("a.mp4").find("moov"), read("a.mp4").find("mdat"));
}

TEST_F(Files, HevcThatChangesSizeKeepsEveryFrame) {
  flashes("a.ts", "-c:v libx265 -x265-params log-level=none", "25", 1);
  flashes("b.ts", "-c:v libx265 -x265-params log-level=none -s 128x96", "25", 1);
  ok("cat a.ts b.ts >f.ts && sonoreel score f.ts");
  EXPECT_EQ(shown("f.scored.mp4").hashes, shown("f.ts").hashes);
}

}  // namespace
}  // namespace sonoreel::test
