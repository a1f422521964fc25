#include "stages/base/text.h"

#include "stages/base/random.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using namespace std::string_literals;

TEST(Text, EveryEncodingGivesTheSameText) {
  for (const std::string& bytes : {"a é\nb"s,
                                   "\xEF\xBB\xBF"
                                   "a é\r\nb"s,
                                   "a é\rb"s,
                                   "\xFF\xFE"
                                   "a\0 \0\xE9\0\r\0\n\0b\0"s,
                                   "\xFE\xFF\0a\0 \0\xE9\0\n\0b"s, "a\0 \0\xE9\0\n\0b\0"s}) {
    EXPECT_EQ(decode_text(bytes), "a é\nb");
  }
  EXPECT_EQ(decode_text("\xFF\xFE\x3C\xD8\xB5\xDF"), "🎵");
  EXPECT_EQ(decode_text("caf\xE9!"), "caf" + std::string(kUnknownLetter) + "!");
}

TEST(Text, DecodingAnyBytesTwiceChangesNothingMore) {
  Random random(2);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string bytes = "ab";
    for (int i = random.below(12); i > 0; --i) bytes += static_cast<char>(27 + random.below(229));
    ASSERT_EQ(decode_text(decode_text(bytes)), decode_text(bytes));
  }
}

TEST(Text, NamesSortAsPeopleCount) {
  std::vector<std::string> names = {"frame10.png", "Frame3.png", "frame2.png", "frame002b.png", "a.png"};
  std::ranges::sort(names, natural_less);
  EXPECT_THAT(names, ElementsAre("a.png", "frame2.png", "frame002b.png", "Frame3.png", "frame10.png"));
}

}  // namespace
}  // namespace sonoreel::test
