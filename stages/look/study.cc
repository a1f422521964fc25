#include "stages/look/study.h"

#include "stages/look/character.h"
#include "stages/look/find_transitions.h"
#include "stages/look/pulses.h"

namespace sonoreel {

void study(Reading& reading, HeadStart& early, const Watch& watch) {
  const Clock clock = reading.timing.clock(48000);
  const Spool& shrunk = *reading.shrunk.at(FrameStore::kBaseWidth);
  reading.bars = find_bars(FrameStore(shrunk, FrameStore::kBaseWidth, {}), clock.frames());
  const FrameStore frames(shrunk, FrameStore::kBaseWidth, reading.bars);
  early.settle(reading.bars);
  reading.measures = measure_frames(frames, clock.frames(), early, watch);
  const Stirs stirs(frames, reading.measures, clock, early, watch);
  reading.transitions = find_transitions(frames, reading.measures, stirs, clock, watch);
  const std::vector<Jolt> jolts = find_jolts(stirs, reading.measures, reading.transitions, clock, watch);
  reading.pulses = find_pulses(stirs, jolts, reading.transitions, clock, watch);
  reading.impacts = find_impacts(jolts, reading.pulses, reading.bars, clock);
  reading.flatness = flatness_of(frames, reading.measures);
}

}  // namespace sonoreel
