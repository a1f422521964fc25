#include "stages/timeline/shot_list.h"
#include "stages/base/random.h"
#include "tests/support/timelines.h"

namespace sonoreel::test {
namespace {

std::vector<Transition> random_transitions(int frames, Random& random) {
  std::vector<Transition> all;
  for (int frame = 1 + random.below(40); frame < frames; frame = all.back().last + 1 + random.below(40)) {
    Transition t{static_cast<Transition::Effect>(random.below(9)), frame, frame, frame};
    if (t.kind() != Transition::Kind::kCut)
      t.first = std::max(all.empty() ? 1 : all.back().last + 1, frame - random.below(20)),
      t.last = std::min(frames - 1, frame + random.below(20));
    all.push_back(t);
  }
  return all;
}

std::string spelt_out(const std::vector<Transition>& transitions) {
  std::string text;
  for (const Transition& t : transitions)
    text += fmt::format("{} {} {} {};", t.effect_name(), t.first, t.frame, t.last);
  return text;
}

TEST(ShotList, EveryFormatReadsBackUnchanged) {
  const FrameLabels films[] = {{},
                               {{24000, 1001}, Timecode::parse("00:59:58:00")},
                               {{30000, 1001}, Timecode::parse("01:00:57;00")},
                               {{120, 1}, Timecode::parse("23:59:59:100")}};
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const FrameLabels& labels = films[trial % 4];
    const Clock clock = steady_clock(labels.frame_rate);
    const std::vector<Transition> transitions = random_transitions(trial < 4 ? 1 : 250, random);
    for (const char* name : {"a.edl", "a.OTIO", "a.txt"}) {
      const std::string text =
          shot_list(shot_list_format(name), transitions, "my \"film\"\n002 |M:.png", clock, labels);
      ASSERT_EQ(spelt_out(parse_edit_list(text, name, clock, labels).transitions), spelt_out(transitions)) << text;
    }
  }
}

TEST(ShotList, AVariableRateIsKeptByOtioAndByAList) {
  Random random(2);
  std::vector<Sample> starts = {0};
  while (starts.size() < 250) starts.push_back(starts.back() + 600 + random.below(3000));
  const Clock clock(kRate, starts, starts.back() + 1920);
  const std::vector<Transition> transitions = random_transitions(250, random);
  for (const auto format : {ShotListFormat::kOtio, ShotListFormat::kTimes}) {
    EXPECT_EQ(spelt_out(parse_edit_list(shot_list(format, transitions, "f", clock, {}), "f", clock, {}).transitions),
              spelt_out(transitions));
  }
}

}  // namespace
}  // namespace sonoreel::test
