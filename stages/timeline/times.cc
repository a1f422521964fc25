// Times, one to a line: plain lists, Audacity's labels and PySceneDetect's tables.
#include <algorithm>

#include "stages/base/error.h"
#include "stages/base/text.h"
#include "stages/timeline/timeline.h"

namespace sonoreel {
namespace {

// The fields of a table's row, whichever mark a spreadsheet has put between them.
std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trim(cell));
  return cells;
}

// In a cell of its own, a comma can only be a decimal one.
std::string with_point(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return cell;
}

class TimesReader {
 public:
  TimesReader(const Clock& clock, const FrameLabels& labels) : clock_(clock), labels_(labels) {}

  void read(std::string_view line) {
    if (column_) return read_scene(line);
    if (!read_scene_header(line) && !read_label(line)) read_time(line);
  }

  Timeline timeline;

 private:
  double moment(std::string_view text) const { return clock_.seconds(parse_moment(text, clock_, labels_)); }

  void add(double at) {
    timeline.changes.push_back({.at = at});
    timeline.markers.push_back(at);
  }

  // PySceneDetect's table. Its frames count from 0 or from 1 by version, so its times are read.
  bool read_scene_header(std::string_view line) {
    const std::string small = lower(line);
    if (small.starts_with("sep=") || small.starts_with("timecode list") || small.starts_with("\"timecode list"))
      return true;
    for (const char* title : {"start time (seconds)", "start timecode"}) {
      for (const char separator : {',', ';', '\t'}) {
        const auto cells = cells_of(small, separator);
        const auto found = std::ranges::find(cells, title);
        if (found == cells.end()) continue;
        column_ = {separator, found - cells.begin()};
        return true;
      }
    }
    return false;
  }

  void read_scene(std::string_view line) {
    const auto [separator, index] = column_.value();
    const auto cells = cells_of(line, separator);
    if (std::ranges::all_of(cells, &std::string::empty)) return;
    if (index >= cells.size()) throw UsageError("the row has no start time");
    const double at = moment(with_point(cells[index]));
    if (at > 0) add(at);
  }

  // Audacity's labels: start, end and text between tabs. A label that has a length is a shot.
  bool read_label(std::string_view line) {
    if (line.starts_with("\\\t")) return true;  // the frequencies of the label above
    const auto cells = cells_of(line, '\t');
    if (cells.size() < 2 || !parse_number(with_point(cells[0])) || !parse_number(with_point(cells[1]))) return false;
    add(moment(with_point(cells[0])));
    if (const double end = moment(with_point(cells[1])); end > timeline.markers.back())
      timeline.changes.push_back({.at = end});
    return true;
  }

  // "TIME", or "TIME EFFECT", or "TIME EFFECT FIRST LAST".
  void read_time(std::string_view line) {
    line = trim(line.substr(0, line.find('#')));
    // What a spreadsheet leaves around a single column.
    while (!line.empty() && std::string_view(",;\"").find(line.back()) != std::string_view::npos)
      line = trim(line.substr(0, line.size() - 1));
    if (line.starts_with('"')) line.remove_prefix(1);
    if (line.empty()) return;

    const auto fields = words(line);
    const auto effect = fields.size() == 2 || fields.size() == 4 ? effect_named(fields[1]) : std::nullopt;
    add(moment(effect ? fields[0] : line));
    Timeline::Change& change = timeline.changes.back();
    change.effect = effect.value_or(change.effect);
    if (!effect || fields.size() < 4) return;
    change.start = moment(fields[2]);
    change.end = moment(fields[3]);
    if (change.start > change.at || change.end < change.at)
      throw UsageError("the time must lie between the {}'s first and last", fields[1]);
  }

  const Clock& clock_;
  const FrameLabels& labels_;
  std::optional<std::pair<char, size_t>> column_;  // the separator, and the place of the start time
};

}  // namespace

Timeline read_times(std::string_view text, const std::string& name, const Clock& clock, const FrameLabels& labels) {
  TimesReader reader(clock, labels);
  for_each_line(text, name, [&](std::string_view line) { reader.read(line); });
  return std::move(reader.timeline);
}

}  // namespace sonoreel
