#include "stages/media/edit_list.h"

#include <cerrno>
#include <cstring>
#include <fstream>

namespace sonoreel {
namespace {

struct Box {
  int64_t start = 0;
  int64_t body = 0;
  int64_t end = 0;
};

class BoxFile {
 public:
  explicit BoxFile(const Destination& file)
      : name_(file.name), stream_(file.path, std::ios::in | std::ios::out | std::ios::binary) {}

  Box whole() { return {0, 0, stream_.seekg(0, std::ios::end).tellg()}; }

  Box find(const Box& parent, std::string_view type) {
    for (int64_t at = parent.body; at + 8 <= parent.end;) {
      const bool large = get(at, 4) == 1;
      const Box box{at, at + (large ? 16 : 8), at + (large ? get(at + 8, 8) : get(at, 4))};
      if (get(at + 4, 4) == code(type)) return box;
      at = std::max(box.end, box.body);
    }
    throw Error("{}: the muxer wrote no \"{}\" box", name_, type);
  }

  // The width of a full box's time fields, which its version sets.
  int time_bytes(const Box& box) { return get(box.body, 1) == 1 ? 8 : 4; }
  // Of an mvhd or an mdhd.
  int64_t timescale(const Box& header) { return get(header.body + 4 + int64_t{2} * time_bytes(header), 4); }

  static int64_t code(std::string_view type) { return type[0] << 24 | type[1] << 16 | type[2] << 8 | type[3]; }

  int64_t get(int64_t at, int bytes) {
    stream_.seekg(at);
    uint64_t value = 0;
    for (int i = 0; i < bytes; ++i) value = value << 8 | static_cast<uint8_t>(stream_.get());
    return static_cast<int64_t>(value);
  }

  void put(int64_t at, int bytes, int64_t value) {
    stream_.seekp(at);
    for (int i = bytes - 1; i >= 0; --i) stream_.put(static_cast<char>(value >> (8 * i)));
    if (!stream_.flush()) throw Error("{}: cannot write it: {}", name_, std::strerror(errno));
  }

 private:
  std::string name_;
  std::fstream stream_;
};

}  // namespace

void set_picture_edit(const Destination& file, Ratio lead_seconds, Ratio length_seconds) {
  BoxFile boxes(file);
  const Box movie = boxes.find(boxes.whole(), "moov");
  const Box track = boxes.find(movie, "trak");
  const Box edits = boxes.find(track, "edts");
  const Box list = boxes.find(edits, "elst");
  const int64_t media_scale = boxes.timescale(boxes.find(boxes.find(track, "mdia"), "mdhd"));
  const int64_t length = scale_up(length_seconds.num, boxes.timescale(boxes.find(movie, "mvhd")), length_seconds.den);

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
    boxes.put(end + 4, 4, BoxFile::code("free"));
  }
  const Box header = boxes.find(track, "tkhd");
  const int width = boxes.time_bytes(header);
  boxes.put(header.body + 12 + int64_t{2} * width, width, length);
}

}  // namespace sonoreel
