#include "pipeline/jobs/edit_lists.h"

#include <filesystem>

#include "stages/base/numbers.h"
#include "stages/base/text.h"
#include "stages/timeline/edit_list.h"
#include "stages/timeline/shot_list.h"

namespace sonoreel {

EditListFile::EditListFile(const std::string& path, std::string_view what)
    : path_(edit_list_file(path)), text_(path.empty() ? "" : read_text(path_, what, limits::kTimelineBytes)) {}

std::vector<Transition> EditListFile::cuts(const Reading& reading, Watch& watch) const {
  EditList list = parse_edit_list(text_, path_, reading.clock, reading.labels);
  if (list.transitions_outside > 0)
    watch.warn(
        fmt::format("{}: {} of its cuts lie outside the film, and are passed over", path_, list.transitions_outside));
  if (list.transitions.empty())
    watch.warn(fmt::format("{}: it has no cuts inside the film, which is scored as one shot", path_));
  return std::move(list.transitions);
}

std::vector<Sample> EditListFile::hits(const Reading& reading, Watch& watch) const {
  EditList list = parse_edit_list(text_, path_, reading.clock, reading.labels);
  const int markers = count(list.markers) + list.markers_outside;
  if (markers == 0) throw UsageError("{}: it has no markers to take as hits; for its cuts, use --cuts", path_);
  if (markers > limits::kHits)
    throw UsageError("{}: it has {} markers, past the limit of {} hits", path_, markers, limits::kHits);
  if (list.markers_outside > 0)
    watch.warn(
        fmt::format("{}: {} of its markers lie outside the film, and are passed over", path_, list.markers_outside));
  return std::move(list.markers);
}

std::string cuts_file(const std::string& path, const Reading& reading, const std::string& film_path, Watch& watch) {
  std::string text = shot_list(shot_list_format(path), reading.transitions, std::filesystem::path(film_path).filename(),
                               reading.clock, reading.labels);
  const auto frames = [](const Transition& t) { return std::array{t.first, t.frame, t.last}; };
  if (!std::ranges::equal(parse_edit_list(text, path, reading.clock, reading.labels).transitions, reading.transitions,
                          {}, frames, frames)) {
    watch.warn(fmt::format(
        "{}: some cuts have moved, since the frame rate varies or transitions overlap; a .txt keeps them", path));
  }
  return text;
}

}  // namespace sonoreel
