#include "stages/media/quicktime_reader.h"

#include <algorithm>
#include <fstream>

#include "stages/base/numbers.h"

namespace sonoreel {
namespace {

constexpr int64_t kMostEntries = 4096;

struct SourceFile {
  explicit SourceFile(const std::string& path) : stream(path, std::ios::in | std::ios::binary), boxes(stream, path) {}
  std::fstream stream;
  BoxFile boxes;
};

struct Edit {
  int64_t media_time;
  int64_t rate;  // 1 << 16 for the usual speed
};

// Without the empty ones, which only wait.
std::vector<Edit> edits_of(BoxFile& boxes, const Box& track) {
  const auto list = boxes.look_for(track, "edts elst");
  if (!list) return {};
  const int bytes = boxes.time_bytes(*list);
  std::vector<Edit> edits;
  for (int64_t i = 0, at = list->body + 8; i < std::min(boxes.get(list->body + 4, 4), kMostEntries);
       ++i, at += 2 * bytes + 4) {
    const int64_t time = boxes.get(at + bytes, bytes);
    if (time >= 0 && time != (bytes == 4 ? UINT32_MAX : -1))
      edits.push_back({time, boxes.get(at + int64_t{2} * bytes, 4)});
  }
  return edits;
}

// Calls visit(first field, second field) for the rows of a table, until it returns false.
template <class Visit>
void for_each_row(BoxFile& boxes, const Box& table, int row_bytes, Visit visit) {
  for (int64_t i = 0; i < std::min(boxes.get(table.body + 4, 4), kMostEntries); ++i) {
    const int64_t at = table.body + 8 + i * row_bytes;
    if (!visit(boxes.get(at, 4), boxes.get(at + 4, 4))) return;
  }
}

// The four-byte sample of a timecode track that holds `time`, and how long before `time` that sample began.
std::optional<std::pair<int64_t, int64_t>> sample_at(BoxFile& boxes, const Box& table, int64_t time) {
  const auto lengths = boxes.look_for(table, "stts");
  const auto runs = boxes.look_for(table, "stsc");
  const auto narrow = boxes.look_for(table, "stco");
  const auto chunks = narrow ? narrow : boxes.look_for(table, "co64");
  if (!lengths || !runs || !chunks || boxes.get(chunks->body + 4, 4) == 0) return {};

  // The last sample goes on for ever.
  int64_t sample = 0;
  int64_t rows = boxes.get(lengths->body + 4, 4);
  for_each_row(boxes, *lengths, 8, [&](int64_t samples, int64_t length) {
    const int64_t passed = std::clamp<int64_t>(time / std::max<int64_t>(length, 1), 0,
                                               std::max<int64_t>(samples - (--rows == 0 ? 1 : 0), 0));
    sample += passed;
    time -= passed * length;
    return passed == samples;
  });

  int64_t chunk = 1;
  int64_t per_chunk = 1;
  for_each_row(boxes, *runs, 12, [&](int64_t first_chunk, int64_t samples) {
    if (first_chunk < chunk || sample / per_chunk < first_chunk - chunk) return false;
    sample -= (first_chunk - chunk) * per_chunk;
    chunk = first_chunk;
    per_chunk = std::max<int64_t>(samples, 1);
    return true;
  });
  const int bytes = narrow ? 4 : 8;
  const int64_t start = boxes.get(chunks->body + 8 + (chunk - 1 + sample / per_chunk) * bytes, bytes);
  if (start <= 0 || start > boxes.whole().end) return {};
  return {{static_cast<int32_t>(boxes.get(start + sample % per_chunk * 4, 4)), time}};
}

}  // namespace

QuickTimeTrack describe_track(BoxFile& boxes, const Box& track) {
  const auto table = boxes.look_for(track, "mdia minf stbl stsd");
  const std::vector<Box> descriptions = table ? boxes.children(*table, 8) : std::vector<Box>();
  if (descriptions.empty()) return {};
  const auto bytes = [&](const Box& box) {
    return boxes.read(box.start, std::min<int64_t>(box.end - box.start, 4096));
  };
  const std::vector<Edit> edits = edits_of(boxes, track);
  return {
      descriptions[0].type, picture_tags(boxes, track),
      edits.size() > 1 ||
          std::ranges::any_of(descriptions, [&](const Box& other) { return bytes(other) != bytes(descriptions[0]); }),
      std::ranges::any_of(edits, [](const Edit& edit) { return edit.rate != 1 << 16; })};
}

std::optional<Timecode> timecode_of(BoxFile& boxes, const Box& track, Ratio frame_rate) {
  const auto header = boxes.look_for(track, "mdia mdhd");
  const auto table = boxes.look_for(track, "mdia minf stbl");
  const auto descriptions = table ? boxes.look_for(*table, "stsd") : std::nullopt;
  if (!header || !table || !descriptions || boxes.read(descriptions->body + 12, 4) != "tmcd") return {};

  // Its flags, its rate as a fraction, and its labels to a second.
  const int64_t fields = descriptions->body + 28;
  const bool drop_frame = (boxes.get(fields, 4) & 1) != 0;
  const Ratio rate{boxes.get(fields + 4, 4), boxes.get(fields + 8, 4)};
  const int64_t scale = boxes.after_dates(*header);
  if (rate.num == 0 || rate.den == 0 || scale == 0 || rate.value() > 1000) return {};
  const int per_second = labels_per_second(rate) > 255 || boxes.get(fields + 12, 1) == 0
                             ? labels_per_second(rate)
                             : static_cast<int>(boxes.get(fields + 12, 1));

  const std::vector<Edit> edits = edits_of(boxes, track);
  const auto sample = sample_at(boxes, *table, edits.empty() ? 0 : edits[0].media_time);
  if (!sample) return {};
  // A fast film is often labelled at a half or a quarter of its rate.
  Timecode label = Timecode::of(sample->first, {per_second, 1}, drop_frame);
  label.frames = label.frames * labels_per_second(frame_rate) / per_second;
  label.drop_frame = label.drop_frame && labels_per_second(frame_rate) % 30 == 0;
  const double since = std::min(Ratio{sample->second, scale}.value(), 1e6);
  return Timecode::of(label.frame_number(frame_rate) + std::llround(since * frame_rate.value()), frame_rate,
                      label.drop_frame);
}

QuickTimeTrack describe_quicktime_track(const std::string& path, int track_number) {
  SourceFile file(path);
  for (const Box& track : file.boxes.tracks()) {
    const auto header = file.boxes.look_for(track, "tkhd");
    if (header && file.boxes.after_dates(*header) == track_number) return describe_track(file.boxes, track);
  }
  return {};
}

std::optional<Timecode> quicktime_timecode(const std::string& path, Ratio frame_rate) {
  SourceFile file(path);
  for (const Box& track : file.boxes.tracks()) {
    if (const auto label = timecode_of(file.boxes, track, frame_rate)) return label;
  }
  return {};
}

std::string quicktime_keys(const std::string& path) {
  constexpr int64_t kLargest = 1 << 20;
  SourceFile file(path);
  const auto keys = file.boxes.look_for(file.boxes.whole(), "moov meta");
  return keys && keys->end - keys->start <= kLargest ? file.boxes.read(keys->start, keys->end - keys->start) : "";
}

}  // namespace sonoreel
