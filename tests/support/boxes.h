#pragma once

#include <functional>
#include <sstream>

#include "stages/base/text.h"
#include "stages/media/box_file.h"

namespace sonoreel::test {

inline std::string box_words(const std::vector<int64_t>& values) {
  std::string bytes;
  for (const int64_t value : values) bytes += big_endian(value, 4);
  return bytes;
}

// A file whose index comes last, with the body of one box of a track changed.
inline std::string with_box(std::string film, int track, std::string_view way,
                            const std::function<std::string(const std::string&)>& change) {
  std::stringstream stream(film);
  BoxFile file(stream, "film");
  std::vector<Box> boxes = {file.find(file.whole(), "moov"), file.tracks().at(track)};
  std::ranges::copy(file.descend(boxes.back(), way), std::back_inserter(boxes));
  const int64_t size = boxes.back().end - boxes.back().body;
  const std::string body = change(film.substr(boxes.back().body, size));
  for (const Box& box : boxes) film.replace(box.start, 4, big_endian(box.end - box.start + std::ssize(body) - size, 4));
  return film.replace(boxes.back().body, size, body);
}

// Each edit is a length in milliseconds, a time in the track's own ticks and a rate.
inline std::string with_edits(const std::string& film, int track, const std::vector<int64_t>& edits) {
  return with_box(film, track, "edts elst", [&](const std::string&) {
    return box_words({0, std::ssize(edits) / 3}) + box_words(edits);
  });
}

}  // namespace sonoreel::test
