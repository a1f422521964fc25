#include "pipeline/store/fingerprint.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using Fingerprints = Workshop;

TEST_F(Fingerprints, NoticeAnyWriteAndSurviveACopy) {
  std::string bytes(1 << 20, 'x');
  write("a", bytes);
  ok("cp -p a copy && sleep 0.02");
  const Fingerprint before = Fingerprint::of("a");
  EXPECT_EQ(Fingerprint::of("a"), before);
  EXPECT_EQ(Fingerprint::of("copy").portable(), before.portable());
  // One byte that no sample covers, with the time put back.
  bytes[40000] = 'y';
  write("a", bytes);
  ok("touch -r copy a");
  EXPECT_NE(Fingerprint::of("a"), before);
  EXPECT_EQ(Fingerprint::of("absent").content, "");
}

TEST_F(Fingerprints, OfAFolderFollowItsFramesAlone) {
  paint_frames(
      "film", 3, [](int, double, double) { return grey(0); }, 4, 4);
  const Fingerprint before = Fingerprint::of("film");
  write("film/score.wav", "sound");
  EXPECT_EQ(Fingerprint::of("film"), before);
  ok("sleep 0.02");
  paint("film/2.ppm", 4, 4, [](int, double, double) { return grey(1); });
  EXPECT_NE(Fingerprint::of("film").portable(), before.portable());
}

}  // namespace
}  // namespace sonoreel::test
