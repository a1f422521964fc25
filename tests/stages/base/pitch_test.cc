#include "stages/base/pitch.h"

#include "stages/base/timecode.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

TEST(Pitch, ReadsChordsAndModesInAnyCase) {
  EXPECT_EQ(Chord::parse("Am7"), (Chord{9, {0, 3, 7, 10}, 9}));
  EXPECT_EQ(Chord::parse("bbMAJ7"), (Chord{10, {0, 4, 7, 11}, 10}));
  EXPECT_EQ(Chord::parse("f♯m7b5/a"), (Chord{6, {0, 3, 6, 10}, 9}));
  EXPECT_EQ(Chord::parse("D DORIAN"), (Chord{2, {0, 2, 3, 5, 7, 9, 10}, 2}));
  EXPECT_EQ(Chord::parse("C blues").root, 0);
  EXPECT_EQ(Chord::parse("Bb blues").root, 10);
  EXPECT_EQ(Tonality::parse("e flat Minor"), (Tonality{3, kMinor}));
  EXPECT_EQ(Tonality::parse("Am"), Tonality::parse("A aeolian"));
  EXPECT_THAT(error_of([] { Chord::parse("CM7"); }), HasSubstr("ambiguous"));
  EXPECT_THAT(error_of([] { Chord::parse("D dorain"); }), HasSubstr("dorian"));
  EXPECT_THROW(Tonality::parse("H major"), UsageError);
}

TEST(Pitch, EveryNameThatIsPrintedReadsBack) {
  for (int tonic = 0; tonic < 12; ++tonic) {
    for (int mode = 0; mode < count(mode_names()); ++mode) {
      const Tonality key{tonic, mode};
      ASSERT_EQ(Tonality::parse(key.name()), key);
      for (int i = 0; i < 14; ++i)
        ASSERT_EQ(Chord::parse(key.chord_on(i % 7, 3 + i / 7).name(key.sharps())), key.chord_on(i % 7, 3 + i / 7));
    }
  }
  EXPECT_EQ(Tonality::parse("A").chord_on(2).name(3), "C#m");
  EXPECT_EQ(Tonality::parse("F").chord_on(3).name(-1), "Bb");
}

}  // namespace
}  // namespace sonoreel::test
