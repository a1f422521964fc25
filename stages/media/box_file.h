#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

namespace sonoreel {

struct Box {
  std::string type;
  int64_t start = 0;
  int64_t body = 0;
  int64_t end = 0;
};

// The nested boxes of an MP4 or MOV. Reading takes nothing on trust: what lies outside the file reads as zero.
class BoxFile {
 public:
  BoxFile(std::iostream& stream, std::string name) : stream_(stream), name_(std::move(name)) {}

  Box whole();
  // As far as they are well formed, starting `skip` bytes into the body.
  std::vector<Box> children(const Box& parent, int skip = 0);
  // The boxes on the way down to "mdia minf", say; fewer if the way breaks off.
  std::vector<Box> descend(const Box& parent, std::string_view types);
  // The last of those, if the way is whole.
  std::optional<Box> look_for(const Box& parent, std::string_view types);
  // The same for one that a muxer has to have written. Throws if it is missing.
  Box find(const Box& parent, std::string_view types);

  std::vector<Box> tracks();

  // The width of a full box's time fields, which its version sets.
  int time_bytes(const Box& box) { return get(box.body, 1) == 1 ? 8 : 4; }
  // The field after a header's two dates: the timescale of an mvhd or mdhd, and the track's number in a tkhd.
  int64_t after_dates(const Box& header) { return get(header.body + 4 + int64_t{2} * time_bytes(header), 4); }

  std::string read(int64_t at, int64_t size);
  void write(int64_t at, std::string_view bytes);
  // Big-endian numbers.
  int64_t get(int64_t at, int bytes);
  void put(int64_t at, int bytes, int64_t value);

 private:
  std::iostream& stream_;
  std::string name_;
};

// The bytes of a box.
std::string box_of(std::string_view type, const std::string& body);

// What the sample description of a track says about how to show the picture, as whole boxes: Dolby Vision, HDR, colour,
// gamma, clean aperture, stereo and 360°.
std::vector<std::string> picture_tags(BoxFile& file, const Box& track);

// A picture's sample description has this many bytes of fields before its own boxes.
constexpr int kPictureFields = 78;

}  // namespace sonoreel
