#include "stages/media/box_file.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <istream>

#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {

Box BoxFile::whole() {
  stream_.clear();
  return {"", 0, 0, stream_.seekg(0, std::ios::end).tellg()};
}

std::vector<Box> BoxFile::children(const Box& parent, int skip) {
  constexpr size_t kMost = 1024;
  std::vector<Box> boxes;
  for (int64_t at = parent.body + skip; at + 8 <= parent.end && boxes.size() < kMost; at = boxes.back().end) {
    const int64_t stated = get(at, 4);
    const int header = stated == 1 ? 16 : 8;
    const int64_t size = stated == 1 ? get(at + 8, 8) : stated;
    if (size < header || size > parent.end - at) break;
    boxes.push_back({read(at + 4, 4), at, at + header, at + size});
  }
  return boxes;
}

std::vector<Box> BoxFile::descend(const Box& parent, std::string_view types) {
  std::vector<Box> way;
  for (const std::string_view type : words(types)) {
    const std::vector<Box> boxes = children(way.empty() ? parent : way.back());
    const auto box = std::ranges::find(boxes, type, &Box::type);
    if (box == boxes.end()) break;
    way.push_back(*box);
  }
  return way;
}

std::optional<Box> BoxFile::look_for(const Box& parent, std::string_view types) {
  const std::vector<Box> way = descend(parent, types);
  return way.size() == words(types).size() ? std::optional(way.back()) : std::nullopt;
}

Box BoxFile::find(const Box& parent, std::string_view types) {
  if (const auto box = look_for(parent, types)) return *box;
  throw Error("{}: the muxer wrote no \"{}\" box", name_, types);
}

std::vector<Box> BoxFile::tracks() {
  const auto movie = look_for(whole(), "moov");
  std::vector<Box> all = movie ? children(*movie) : std::vector<Box>();
  std::erase_if(all, [](const Box& box) { return box.type != "trak"; });
  return all;
}

std::string BoxFile::read(int64_t at, int64_t size) {
  std::string bytes(size, '\0');
  stream_.clear();
  stream_.seekg(at).read(bytes.data(), size);
  return bytes;
}

void BoxFile::write(int64_t at, std::string_view bytes) {
  stream_.clear();
  if (!(stream_.seekp(at) << bytes).flush()) throw Error("{}: cannot write it: {}", name_, std::strerror(errno));
}

int64_t BoxFile::get(int64_t at, int bytes) {
  uint64_t value = 0;
  for (const char byte : read(at, bytes)) value = value << 8 | static_cast<uint8_t>(byte);
  return static_cast<int64_t>(value);
}

void BoxFile::put(int64_t at, int bytes, int64_t value) { write(at, big_endian(value, bytes)); }

std::string box_of(std::string_view type, const std::string& body) {
  return big_endian(8 + std::ssize(body), 4) + std::string(type) + body;
}

std::vector<std::string> picture_tags(BoxFile& file, const Box& track) {
  constexpr int64_t kLargest = 1 << 20;
  const auto kinds = words("dvcC dvvC dvwC amve mdcv clli colr gama clap st3d sv3d");
  const auto table = file.look_for(track, "mdia minf stbl stsd");
  const std::vector<Box> descriptions = table ? file.children(*table, 8) : std::vector<Box>();
  std::vector<std::string> tags;
  if (descriptions.empty()) return tags;
  for (const Box& box : file.children(descriptions[0], kPictureFields)) {
    const bool wanted = std::ranges::count(kinds, box.type) > 0 && box.end - box.start <= kLargest;
    if (wanted && tags.size() < kinds.size()) tags.push_back(file.read(box.start, box.end - box.start));
  }
  return tags;
}

}  // namespace sonoreel
