#include "pipeline/jobs/batch/clips.h"

#include <filesystem>
#include <map>

#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

bool is_scored(const fs::path& path) {
  const std::string stem = lower(path.stem().string());
  return stem.ends_with(".scored") || stem.find(".scored-") != std::string::npos;
}

// An absolute path with no "." or "..", in which a final link is not followed, so that a clip keeps its own name.
fs::path tidy(const std::string& path) {
  const fs::path whole = fs::absolute(path).lexically_normal();
  return whole.has_filename() ? whole : whole.parent_path();
}

class Finder {
 public:
  Finder(const BatchJob& batch, const ScoreJob& options, Watch& watch)
      : batch_(batch), options_(options), watch_(watch) {}

  void add(const fs::path& path) {
    std::error_code ignored;
    const uintmax_t bytes = fs::file_size(path, ignored);
    clips.push_back({path.string(), "", ignored ? 0 : static_cast<int64_t>(bytes)});
  }

  void search(const fs::path& folder) {
    watch_.stop_if_cancelled();
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(folder, error)) {
      const fs::path& path = entry.path();
      std::error_code ignored;
      if (path.filename().string().starts_with('.')) continue;
      if (!entry.is_directory(ignored)) {
        if (!is_scored(path) && (is_film_name(path) || (options_.film.duration && is_image_name(path)))) add(path);
      } else if (!entry.is_symlink(ignored) && !is_output(path)) {
        if (options_.film.frame_rate && holds_frames(path)) {
          add(path);
        } else if (batch_.recursive) {
          search(path);
        }
      }
    }
    // As a clip it will fail, and so be reported with the rest.
    if (error) add(folder);
  }

  std::vector<Clip> clips;

 private:
  bool is_output(const fs::path& folder) const {
    std::error_code ignored;
    return std::ranges::any_of(std::array{batch_.output, options_.stems, options_.midi, options_.saved_cuts},
                               [&](const std::string& own) { return fs::equivalent(folder, own, ignored); });
  }

  static bool holds_frames(const fs::path& folder) {
    std::error_code ignored;
    bool any = false;
    for (const auto& entry : fs::directory_iterator(folder, ignored)) {
      if (is_film_name(entry.path())) return false;
      any = any || is_image_name(entry.path());
    }
    return any;
  }

  const BatchJob& batch_;
  const ScoreJob& options_;
  Watch& watch_;
};

fs::path common_folder(const fs::path& a, const fs::path& b) {
  fs::path common;
  for (auto x = a.begin(), y = b.begin(); x != a.end() && y != b.end() && *x == *y; ++x, ++y) common /= *x;
  return common;
}

}  // namespace

std::vector<Clip> find_clips(const BatchJob& batch, const ScoreJob& options, Watch& watch) {
  Finder finder(batch, options, watch);
  fs::path root;
  for (const std::string& input : batch.inputs) {
    std::error_code ignored;
    const bool folder = fs::is_directory(input, ignored);
    if (folder) {
      finder.search(input);
    } else {
      finder.add(input);
    }
    const fs::path own = folder ? tidy(input) : tidy(input).parent_path();
    root = root.empty() ? own : common_folder(root, own);
  }
  std::vector<Clip> clips = std::move(finder.clips);
  for (Clip& clip : clips) clip.relative = tidy(clip.path).lexically_relative(root).string();
  std::ranges::sort(clips, natural_less, &Clip::relative);
  drop_repeats(clips, &Clip::relative);

  std::map<std::string, int> stems;
  const auto stem = [](const Clip& clip) { return lower(fs::path(clip.relative).replace_extension().string()); };
  for (const Clip& clip : clips) ++stems[stem(clip)];
  for (Clip& clip : clips) clip.has_namesake = stems[stem(clip)] > 1;
  return clips;
}

std::vector<Clip> shard_of(const std::vector<Clip>& clips, const std::string& shard) {
  if (shard.empty()) return clips;
  const auto terms = split(shard, "/");
  const double part = parse_number(terms[0]).value_or(0);
  const double parts = terms.size() == 2 ? parse_number(terms[1]).value_or(0) : 0;
  if (part < 1 || part > parts || parts > 1e6 || part != std::floor(part) || parts != std::floor(parts)) {
    throw UsageError("--shard {}: write I/N with I from 1 to N, like 2/8", shard);
  }
  // Dealt in turn, so that the parts are equal in number and runs of similar clips are spread.
  std::vector<Clip> own;
  for (int i = nearest(part) - 1; i < count(clips); i += nearest(parts)) own.push_back(clips[i]);
  return own;
}

}  // namespace sonoreel
