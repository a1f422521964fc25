// Private to stages/media.
#pragma once

#include <array>

#include "stages/base/sound.h"
#include "stages/media/libav.h"

namespace sonoreel {

// How much of a channel goes to the left and to the right.
using ChannelGains = std::array<float, 2>;

// By ITU-R BS.775: the centre and the surrounds 3 dB down, and no LFE.
ChannelGains gains_of(AVChannel channel);

// The speaker that a mono track is labelled for, by its layout or its title; AV_CHAN_NONE if it is not.
AVChannel label_of(const AVStream& track);

// Any number of channels in any sample format, as stereo. Of channels with no labels, the first two are left and right
// and the rest are in the middle. `mono` places a frame that has only one.
Block fold(const AVFrame& frame, ChannelGains mono);

}  // namespace sonoreel
