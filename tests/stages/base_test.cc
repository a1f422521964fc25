#include <atomic>

#include "stages/base/clock.h"
#include "stages/base/flow.h"
#include "stages/base/formula.h"
#include "stages/base/pitch.h"
#include "stages/base/random.h"
#include "stages/base/text.h"
#include "stages/base/timecode.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

using namespace std::string_literals;

TEST(ColumnGrid, EverySampleLiesInTheColumnThatItIsGiven) {
  Random random(1);
  for (int trial = 0; trial < 5000; ++trial) {
    const ColumnGrid grid = ColumnGrid::per_second(std::round(random.between(1, 800000)) / 100, 44100);
    const auto at = static_cast<Sample>(random.between(0, 4e9));
    ASSERT_LE(grid.start(grid.column_at(at)), at);
    ASSERT_GT(grid.start(grid.column_at(at) + 1), at);
  }
}

TEST(ColumnGrid, DoesNotDriftOverADay) {
  EXPECT_EQ(ColumnGrid::per_second(30000.0 / 1001, 48000).start(30000 * 86), Sample{48000} * 1001 * 86);
  EXPECT_EQ(ColumnGrid::per_second(0.7, 44100).start(60480), Sample{44100} * 86400);
}

TEST(Clock, AFrameIsShownFromItsOwnFirstSample) {
  const Clock clock(48000, {0, 2000, 2001, 9000}, 10000);
  EXPECT_THAT((std::vector{clock.frame_at(-5), clock.frame_at(1999), clock.frame_at(2000), clock.frame_at(8999),
                           clock.frame_at(99999)}),
              ElementsAre(0, 0, 1, 2, 3));
}

int64_t frame_number(const char* label, Ratio rate) { return Timecode::parse(label).value().frame_number(rate); }

TEST(Timecode, CountsDropFrames) {
  EXPECT_EQ(frame_number("01:00:00:00", {24000, 1001}), 86400);
  EXPECT_EQ(frame_number("01:00:00;00", {30000, 1001}), 107892);
  EXPECT_EQ(frame_number("00:01:00;02", {30000, 1001}), 1800);
  EXPECT_EQ(frame_number("00:10:00;00", {60000, 1001}), 35964);
  EXPECT_THAT(error_of([] { frame_number("00:01:00;00", {30000, 1001}); }), HasSubstr("drop-frame"));
  EXPECT_THAT(error_of([] { frame_number("00:00:00:25", {25, 1}); }), HasSubstr("25 frames"));
}

TEST(Moment, EveryFormNamesTheSameSample) {
  std::vector<Sample> starts(3000);
  for (int i = 0; i < count(starts); ++i) starts[i] = Sample{1920} * i;
  const Clock clock(48000, starts, Sample{1920} * 3000);
  const FrameLabels labels{{25, 1}, Timecode::parse("10:00:00:00")};
  for (const char* text :
       {"62.2", " 62.2s", "1:02.2", "0:01:02.2", "1555f", "Frame 1555", "00:01:02:05", "10:01:02:05"}) {
    EXPECT_EQ(parse_moment(text, clock, labels), 1555 * 1920) << text;
  }
  for (const char* text : {"", "soon", "-1", "1:75", "nan", "1e9"})
    EXPECT_THROW(parse_moment(text, clock, labels), UsageError) << text;
  EXPECT_THAT(error_of([&] { parse_moment("1,5", clock, labels); }), HasSubstr("point for decimals"));
}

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

std::string fault_in(const std::string& text) {
  return error_of([&] { Formula(text, {"motion", "x"}); });
}

TEST(Formula, Computes) {
  const Formula formula("clamp(2 ^ x, 0, 5) + (x > 2 ? frac(-0.25) : mod(-1, 3)) + hz(69) + db(10)", {"x"});
  EXPECT_DOUBLE_EQ(formula(std::array{3.0}), 5 + 0.75 + 440 + 20);
  EXPECT_DOUBLE_EQ(formula(std::array{1.0}), 2 + 2 + 440 + 20);
}

TEST(Formula, FaultsGiveTheirPositionAndCause) {
  EXPECT_THAT(fault_in("1 + motoin"),
              HasSubstr("at character 5: \"motoin\" is unknown; the nearest known name is \"motion\""));
  EXPECT_THAT(fault_in("2 * wobble(x)"), HasSubstr("at character 5: there is no function \"wobble\""));
  EXPECT_THAT(fault_in("x = 3"), HasSubstr("at character 3: a formula cannot assign"));
  EXPECT_THAT(fault_in("0,5 * x"), HasSubstr("point for decimals"));
  EXPECT_THAT(fault_in("sin(x"), HasSubstr("parenthesis"));
  EXPECT_THAT(fault_in(std::string(5000, '1')), HasSubstr("limit of 4096"));
  for (const char* impure : {"rnd()", "while(1, 1)", "time(0)", "\"/etc/passwd\""})
    EXPECT_NE(fault_in(impure), "") << impure;
}

TEST(Formula, AnyTextIsAFormulaOrAUsageError) {
  const auto tokens = words("x 1 0.5 + - * / ^ ( ) ( ) , ? : < == && sin max clamp e . ! pi");
  Random random(3);
  int accepted = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text;
    for (int i = random.below(6); i >= 0; --i) text += tokens[random.below(count(tokens))];
    try {
      Formula(text, {"x"})(std::array{0.3});
      ++accepted;
    } catch (const UsageError&) {
    }
  }
  EXPECT_GT(accepted, 20);
}

TEST(Flow, KeepsOrderAndItsBound) {
  std::atomic<int64_t> retired = 0;
  int64_t most_ahead = 0;
  std::vector<int64_t> seen;
  Flow<int64_t>(3)
      .in_parallel([](int64_t& item) { item *= 2; })
      .in_order([&](int64_t& item) {
        seen.push_back(item);
        ++retired;
      })
      .run([&](int64_t& item, int64_t index) {
        most_ahead = std::max(most_ahead, index - retired);
        return (item = index) < 20000;
      });
  ASSERT_EQ(seen.size(), 20000);
  for (int i = 0; i < count(seen); ++i) ASSERT_EQ(seen[i], 2 * i);
  EXPECT_LE(most_ahead, 3);
}

TEST(Flow, RethrowsAStepsFailure) {
  const auto fail = [](int& item) { item == 7 ? throw Error("seven") : void(); };
  EXPECT_EQ(error_of([&] {
              Flow<int>(2).in_parallel(fail).run(
                  [](int& item, int64_t index) { return item = static_cast<int>(index), true; });
            }),
            "seven");
}

}  // namespace
}  // namespace sonoreel::test
