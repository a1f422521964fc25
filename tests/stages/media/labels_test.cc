#include "stages/media/quicktime.h"
#include "tests/support/files.h"

namespace sonoreel::test {
namespace {

TEST_F(Files, ReelNamesLanguagesAndAPhonesKeysAreKept) {
  flashes("base.mov",
          "-f lavfi -i sine=d=3 -timecode 01:00:00:00 -metadata:s:v reel_name=A001 -metadata:s:v language=eng "
          "-metadata:s:a language=ger "
          "-movflags use_metadata_tags -metadata com.apple.quicktime.model=Phone -metadata "
          "creation_time=2020-05-06T07:08:09Z");
  // As a phone writes them, beside the tracks.
  std::string phone = read("base.mov");
  const std::string keys = keys_box({{"com.apple.quicktime.make", "Maker"}});
  const size_t movie = phone.rfind("moov") - 4;
  write("phone.mov",
        phone.replace(movie, 4, big_endian(std::ssize(phone) - static_cast<int64_t>(movie) + std::ssize(keys), 4)) +
            keys);

  for (const char* output : {"o.mov", "o.mp4", "o.mkv", "new.mp4 --reencode"}) {
    EXPECT_EQ(shell(fmt::format("sonoreel score base.mov --original mix -c ../follow.toml -o {}", output)).err, "");
    const std::string name(words(output)[0]);
    const std::string tags = lower(ok("ffprobe -v error -show_entries format_tags:stream_tags " + name));
    for (const char* tag : {"reel_name=a001", "com.apple.quicktime.model=phone", "creation_time=2020-05-06t07:08:09",
                            "timecode=01:00:00:00"})
      EXPECT_THAT(tags, HasSubstr(tag)) << name;
    EXPECT_EQ(probe(name, "stream_tags=language", "v") + probe(name, "stream_tags=language", "a"), "engger") << name;
  }
  ok("sonoreel score phone.mov -o phone.mp4");
  EXPECT_EQ(probe("phone.mp4", "format_tags=com.apple.quicktime.make"), "Maker");
  EXPECT_EQ(shown("phone.mp4").hashes, shown("base.mov").hashes);
}

}  // namespace
}  // namespace sonoreel::test
