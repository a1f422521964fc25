#pragma once

#include "pipeline/score/follower.h"
#include "pipeline/score/heritage.h"
#include "pipeline/score/score_file.h"

namespace sonoreel {

// Gives a score its take's cues, pieces, points, corrections and strokes, where they lie on this cut, joined with its
// own. `heritage` has the take, and learns which cues that has played, which are withdrawn, and the times of earlier
// cuts.
void carry_times(ScoreFile& score, const TakeFile& file, const Follower& follower, const Reading& reading,
                 Heritage& heritage);

}  // namespace sonoreel
