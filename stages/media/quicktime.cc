#include "stages/media/quicktime.h"

#include <algorithm>
#include <fstream>

#include "stages/media/box_file.h"

namespace sonoreel {
namespace {

constexpr auto kRead = std::ios::in | std::ios::binary;

// Where a tkhd keeps its track's length.
int64_t length_field(BoxFile& boxes, const Box& header) {
  return header.body + 12 + int64_t{2} * boxes.time_bytes(header);
}

void fit_movie_to_tracks(BoxFile& boxes, const Box& movie) {
  int64_t longest = 0;
  for (const Box& track : boxes.children(movie)) {
    if (track.type != "trak") continue;
    const Box header = boxes.find(track, "tkhd");
    longest = std::max(longest, boxes.get(length_field(boxes, header), boxes.time_bytes(header)));
  }
  const Box header = boxes.find(movie, "mvhd");
  const int bytes = boxes.time_bytes(header);
  boxes.put(header.body + 8 + int64_t{2} * bytes, bytes, longest);
}

std::vector<std::string> tags_of(const std::string& path, int track_number) {
  std::fstream stream(path, kRead);
  BoxFile boxes(stream, path);
  for (const Box& movie : boxes.descend(boxes.whole(), "moov")) {
    for (const Box& track : boxes.children(movie)) {
      const std::vector<Box> header = track.type == "trak" ? boxes.descend(track, "tkhd") : std::vector<Box>();
      if (!header.empty() && boxes.after_dates(header[0]) == track_number) return picture_tags(boxes, track);
    }
  }
  return {};
}

}  // namespace

void set_picture_edit(const Destination& file, Ratio lead_seconds, Ratio length_seconds) {
  std::fstream stream(file.path, kRead | std::ios::out);
  BoxFile boxes(stream, file.name);
  const Box movie = boxes.find(boxes.whole(), "moov");
  const Box track = boxes.find(movie, "trak");
  const Box edits = boxes.find(track, "edts");
  const Box list = boxes.find(edits, "elst");
  const int64_t media_scale = boxes.after_dates(boxes.find(track, "mdia mdhd"));
  const int64_t length = scale_up(length_seconds.num, boxes.after_dates(boxes.find(movie, "mvhd")), length_seconds.den);

  const int bytes = boxes.time_bytes(list);
  const int64_t entry = list.body + 8;
  boxes.put(list.body + 4, 4, 1);
  boxes.put(entry, bytes, length);
  boxes.put(entry + bytes, bytes, scale_down(lead_seconds.num, media_scale, lead_seconds.den));
  // A second entry's bytes become padding, so that nothing else in the file has to move.
  const int64_t end = entry + int64_t{2} * bytes + 4;
  if (end < edits.end) {
    boxes.put(list.start, 4, end - list.start);
    boxes.put(edits.start, 4, end - edits.start);
    boxes.put(end, 4, edits.end - end);
    boxes.write(end + 4, "free");
  }
  const Box header = boxes.find(track, "tkhd");
  boxes.put(length_field(boxes, header), boxes.time_bytes(header), length);
  fit_movie_to_tracks(boxes, movie);
}

void restore_picture_tags(const Destination& file, const std::string& source, int track_number) {
  std::fstream stream(file.path, kRead | std::ios::out);
  BoxFile boxes(stream, file.name);
  std::vector<Box> way = boxes.descend(boxes.whole(), "moov trak mdia minf stbl stsd");
  way.push_back(boxes.children(way.at(5), 8).at(0));
  const std::vector<Box> present = boxes.children(way.back(), kPictureFields);
  std::string missing;
  for (const std::string& tag : tags_of(source, track_number)) {
    if (std::ranges::count(present, tag.substr(4, 4), &Box::type) == 0) missing += tag;
  }
  if (missing.empty()) return;

  // The index is the last thing in the file, so no packet moves when it grows.
  const int64_t at = present.empty() ? way.back().end : present.back().end;
  boxes.write(at, missing + boxes.read(at, boxes.whole().end - at));
  for (const Box& box : way) boxes.put(box.start, 4, box.end - box.start + std::ssize(missing));
}

}  // namespace sonoreel
