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

// Adds boxes to the sample description of a file whose index comes last and has one track.
std::string with_picture_tags(std::string film, const std::string& tags) {
  const size_t description = film.rfind("hvc1");
  const size_t at = film.find("hvcC", description) - 4;
  for (const char* type : {"moov", "trak", "mdia", "minf", "stbl", "stsd", "hvc1"}) {
    size_t carry = tags.size();
    for (size_t byte = film.rfind(type, description); carry > 0; carry >>= 8) {
      carry += static_cast<uint8_t>(film[--byte]);
      film[byte] = static_cast<char>(carry);
    }
  }
  return film.insert(at, tags);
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

}  // namespace
}  // namespace sonoreel::test
