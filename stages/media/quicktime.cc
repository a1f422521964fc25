#include "stages/media/quicktime.h"

#include <algorithm>
#include <fstream>

#include "stages/base/text.h"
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
  for (const Box& track : boxes.tracks()) {
    const Box header = boxes.find(track, "tkhd");
    longest = std::max(longest, boxes.get(length_field(boxes, header), boxes.time_bytes(header)));
  }
  const Box header = boxes.find(movie, "mvhd");
  const int bytes = boxes.time_bytes(header);
  boxes.put(header.body + 8 + int64_t{2} * bytes, bytes, longest);
}

// Puts bytes into the index at `at`, inside all the boxes of `way`. If the index comes first, every packet moves.
void insert(BoxFile& boxes, const std::vector<Box>& way, int64_t at, const std::string& bytes,
            const std::string& name) {
  const auto added = std::ssize(bytes);
  for (const Box& track : boxes.tracks()) {
    const auto wide = boxes.look_for(track, "mdia minf stbl co64");
    const Box table = wide ? *wide : boxes.find(track, "mdia minf stbl stco");
    const int width = wide ? 8 : 4;
    std::string offsets = boxes.read(table.body + 8, table.end - table.body - 8);
    for (size_t i = 0; i < offsets.size(); i += width) {
      int64_t offset = 0;
      for (const char byte : offsets.substr(i, width)) offset = offset << 8 | static_cast<uint8_t>(byte);
      offset += offset > at ? added : 0;
      if (!wide && offset > UINT32_MAX) throw Error("{}: its tags take it just past 4 GB; write a .mov instead", name);
      offsets.replace(i, width, big_endian(offset, width));
    }
    boxes.write(table.body + 8, offsets);
  }

  constexpr int64_t kPiece = 1 << 20;
  for (int64_t end = boxes.whole().end; end > at; end -= kPiece) {
    const int64_t start = std::max(at, end - kPiece);
    boxes.write(start + added, boxes.read(start, end - start));
  }
  boxes.write(at, bytes);
  for (const Box& box : way) boxes.put(box.start, 4, box.end - box.start + added);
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

void restore_picture_tags(const Destination& file, const QuickTimeTrack& source) {
  std::fstream stream(file.path, kRead | std::ios::out);
  BoxFile boxes(stream, file.name);
  std::vector<Box> way = boxes.descend(boxes.whole(), "moov trak mdia minf stbl stsd");
  way.push_back(boxes.children(way.at(5), 8).at(0));
  const std::vector<Box> present = boxes.children(way.back(), kPictureFields);
  std::string missing;
  for (const std::string& tag : source.tags) {
    if (std::ranges::count(present, tag.substr(4, 4), &Box::type) == 0) missing += tag;
  }
  if (std::ranges::count(words("dvh1 dvhe dva1 dvav dav1"), source.format) > 0)
    boxes.write(way.back().start + 4, source.format);
  if (!missing.empty()) insert(boxes, way, present.empty() ? way.back().end : present.back().end, missing, file.name);
}

void restore_languages(const Destination& file, const std::vector<std::string>& languages) {
  constexpr int kUnspecified = 0x7FFF;
  std::fstream stream(file.path, kRead | std::ios::out);
  BoxFile boxes(stream, file.name);
  const std::vector<Box> tracks = boxes.tracks();
  for (size_t i = 0; i < std::min(tracks.size(), languages.size()); ++i) {
    const Box header = boxes.find(tracks[i], "mdia mdhd");
    const int64_t field = header.body + 8 + int64_t{3} * boxes.time_bytes(header);
    const std::string code = lower(languages[i]);
    const bool is_code =
        code.size() == 3 && code != "und" && code.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos;
    // Five bits for each letter.
    if (is_code && boxes.get(field, 2) == kUnspecified)
      boxes.put(field, 2, (code[0] & 31) << 10 | (code[1] & 31) << 5 | (code[2] & 31));
  }
}

void add_keys(const Destination& file, const std::string& box) {
  std::fstream stream(file.path, kRead | std::ios::out);
  BoxFile boxes(stream, file.name);
  const Box movie = boxes.find(boxes.whole(), "moov");
  insert(boxes, {movie}, movie.end, box, file.name);
}

std::string keys_box(const std::vector<std::pair<std::string, std::string>>& tags) {
  std::string keys = big_endian(std::ssize(tags), 8);
  std::string items;
  int number = 0;
  for (const auto& [name, value] : tags) {
    keys += box_of("mdta", name);
    // Type 1 is UTF-8, in no particular locale.
    items += box_of(big_endian(++number, 4), box_of("data", big_endian(1, 4) + big_endian(0, 4) + value));
  }
  const std::string handler = std::string(8, '\0') + "mdta" + std::string(14, '\0');
  return box_of("meta", box_of("hdlr", handler) + box_of("keys", keys) + box_of("ilst", items));
}

}  // namespace sonoreel
