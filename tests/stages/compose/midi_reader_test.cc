#include "stages/compose/midi_reader.h"
#include "stages/base/random.h"
#include "stages/base/text.h"
#include "tests/support/workshop.h"

namespace sonoreel::test {
namespace {

std::string midi_with(const std::string& events, int type = 1, int division = 480) {
  return "MThd" + big_endian(6, 4) + big_endian(type, 2) + big_endian(1, 2) + big_endian(division, 2) + "MTrk" +
         big_endian(count(events), 4) + events;
}

using namespace std::string_literals;

TEST(MidiReader, FollowsRunningStatusThePedalAndTheTempoMap) {
  const MidiSong song = MidiSong::parse(midi_with("\0\xFF\x03\x05 lead"
                                                  "\0\x90\x3C\x40\0\xB0\x40\x7F\x78\x90\x3C\0\0\x3E\x7F"
                                                  "\x78\xFF\x51\x03\x0F\x42\x40\x78\xB0\x40\0\x78\x80\x3E\0"s,
                                                  1, 120),
                                        "x.mid");
  EXPECT_EQ(song.tracks[0].name, "lead");
  ASSERT_EQ(song.tracks[0].keys.size(), 2);
  EXPECT_EQ(song.tracks[0].keys[0].end, 3);
  EXPECT_EQ(song.tracks[0].keys[1].start, 1);
  EXPECT_EQ(song.tracks[0].keys[1].end, 4);
  EXPECT_DOUBLE_EQ(song.seconds(4), 3);
}

TEST(MidiReader, TimecodeTicksAreSeconds) {
  const MidiSong song = MidiSong::parse(midi_with("\x64\x90\x3C\x40\x64\x3C\0"s, 0, 0xE704), "x.mid");
  EXPECT_DOUBLE_EQ(song.seconds(song.tracks[0].keys[0].start), 1);
}

TEST(MidiReader, DamageIsNamedAndNeverWorse) {
  const auto fault = [](const std::string& bytes) { return error_of([&] { MidiSong::parse(bytes, "x.mid"); }); };
  EXPECT_THAT(fault("RIFF"), HasSubstr("not a MIDI file"));
  EXPECT_THAT(fault(midi_with("", 2)), HasSubstr("type 2"));
  const std::string whole = midi_with("\0\xFF\x58\x04\x03\x02\x18\x08\0\x90\x3C\x40\x60\x3C\0\0\xFF\x2F\0"s);
  for (size_t size = 4; size < whole.size(); ++size) EXPECT_THAT(fault(whole.substr(0, size)), HasSubstr("cut short"));
  Random random(1);
  for (int i = 0; i < 500; ++i) {
    std::string bytes = whole;
    bytes[4 + random.below(count(bytes) - 4)] = static_cast<char>(random.bits());
    EXPECT_THAT(fault(bytes), ::testing::AnyOf("", ::testing::StartsWith("x.mid: ")));
  }
}

}  // namespace
}  // namespace sonoreel::test
