#include "stages/base/pitch.h"
#include "tests/support/takes.h"

namespace sonoreel::test {
namespace {

TEST_F(Takes, MidiComesBackUnchangedAndEditsAreHeard) {
  for (const char* style : {"electronic", "strings"}) {
    score("a", fmt::format("cut1.mp4 --style {}", style));
    EXPECT_THAT(score("b", fmt::format("cut1.mp4 --style {} --notes a.mid", style))["warnings"], IsEmpty());
    EXPECT_TRUE(read("a.mid") == read("b.mid") && read("a.wav") == read("b.wav")) << style;
  }
  write("e.csv",
        "0,0,Header,1,2,96\n1,0,Start_track\n1,0,Title_t,\"Lead\"\n1,0,Tempo,1000000\n1,288,Note_on_c,0,69,100\n1,480,"
        "Note_off_c,0,69,0\n1,480,End_track\n"
        "2,0,Start_track\n2,0,Title_t,\"kazoo\"\n2,0,Note_on_c,1,60,90\n2,9,Note_off_c,1,60,0\n2,9,End_track\n0,0,End_"
        "of_file\n");
  ok("csvmidi e.csv e.mid");
  const Json report = score("c", "cut1.mp4 --style piano --notes e.mid --save-take c.take");
  EXPECT_THAT(report["warnings"].dump(), ::testing::AllOf(HasSubstr("kazoo"), HasSubstr("no track for the layer")));
  EXPECT_EQ(report["tempo"]["bpm"], 60);
  const Block sound = sound_of("c.wav");
  EXPECT_LT(level(sound, 0, 2.99), -200);
  EXPECT_NEAR(strongest_hz(part(sound, 3.1, 4), 400, 480), 440, 2);
  score("d", "cut1.mp4 --take c.take");
  EXPECT_TRUE(read("c.wav") == read("d.wav"));
}

TEST_F(Takes, AMidiFileOfOneTrackIsMatchedByChannel) {
  // Three ensembles have more layers than MIDI has channels.
  write("s.toml",
        "extends = 'default'\nstyle = 'trailer'\npiece = [{ at = 0, until = 6, style = 'piano' }, { at = 9, until = "
        "16, style = 'strings' }, { at = 19 }]");
  for (const std::string options : {"--style beat", "-c s.toml"}) {
    score("a", "cut1.mp4 " + options);
    ok(R"(midicsv a.mid | awk -F', ' -v OFS=', ' '/Note_|Tempo|Time_sig/ { $1 = 1; print }' | sort -s -t, -k2,2n >events &&
      (echo 0,0,Header,0,1,9600; echo 1,0,Start_track; cat events; echo 1,9999999,End_track; echo 0,0,End_of_file) | csvmidi - one.mid)");
    score("b", "cut1.mp4 --notes one.mid " + options);
    const auto notes = [](const char* name) {
      return ok(fmt::format("midicsv {}.mid | grep Note_on | cut -d, -f1,2,4,5 | sort", name));
    };
    EXPECT_EQ(notes("b"), notes("a")) << options;
  }
}

TEST_F(Takes, NewBarsFollowWhatWasTransposedAndDeletedInTheDaw) {
  score("a", "cut1.mp4 --style electronic --key 'A minor' --set compose.modulate=false --save-take a.take");
  ok(R"(midicsv a.mid | awk -F', ' -v OFS=', ' '/Note_/ { if ($4 == 9) next; $5 += 1 } 1' | csvmidi - up.mid)");
  EXPECT_EQ(score("b", "cut1.mp4 --take a.take --notes up.mid --save-take b.take")["key"], "Bb minor");
  ffmpeg("-i cut1.mp4 -vf \"select='not(between(t,11,14.3))',setpts=N/24/TB\" -preset ultrafast cut2.mp4");
  EXPECT_EQ(score("c", "cut2.mp4 --take b.take --to 20")["take"]["written"].size(), 2);
  const std::string notes = ok("midicsv c.mid | grep Note_on | cut -d, -f4,5 | tr -d ' '");
  const Chord scale = Tonality::parse("Bb minor").scale();
  for (const std::string_view note : words(notes)) {
    EXPECT_NE(split(note, ",")[0], "9");
    EXPECT_TRUE(scale.holds(std::stoi(std::string(split(note, ",")[1])))) << note;
  }
}

TEST_F(Takes, MidiThatOverrulesAnOutPointSaysSoAndKeepsItsKey) {
  const Json first = score("a", "cut1.mp4 --save-take a.take");
  for (const int to : {12, 15, 18}) {
    const Json report = score("b", fmt::format("cut1.mp4 --take a.take --notes a.mid --to {}", to));
    EXPECT_EQ(report["key"], first["key"]);
    EXPECT_THAT(report["warnings"].dump(), ::testing::AllOf(HasSubstr("are not heard"), HasSubstr("save a take")));
  }
}

}  // namespace
}  // namespace sonoreel::test
