// What editors relink and sort by. Private to stages/media.
#pragma once

#include "stages/media/demuxer.h"
#include "stages/media/film_writer.h"

namespace sonoreel {

// Before the header is written: gives `output`, whose first stream is the picture, the film's timecode, reel name, tags
// and chapters.
void copy_labels(const Demuxer& source, const FilmParts& parts, AVFormatContext& output, Watch& watch);

// After an MP4 or a MOV is written: adds those that its muxer has no place for.
void restore_labels(const Demuxer& source, const AVFormatContext& output, const Destination& file, Watch& watch);

}  // namespace sonoreel
