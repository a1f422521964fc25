#include "stages/media/labels.h"

#include "stages/base/text.h"
#include "stages/media/quicktime.h"

namespace sonoreel {
namespace {

using Tags = std::vector<std::pair<std::string, std::string>>;

// They describe the old file, and not the film.
bool is_stale(const std::string& name) {
  return std::ranges::count(words("major_brand minor_version compatible_brands encoder duration timecode"),
                            lower(name)) > 0;
}

Tags tags_in(const AVDictionary* dictionary) {
  Tags tags;
  for (const AVDictionaryEntry* entry = nullptr;
       (entry = av_dict_get(dictionary, "", entry, AV_DICT_IGNORE_SUFFIX)) != nullptr;) {
    if (!is_stale(entry->key)) tags.emplace_back(entry->key, entry->value);
  }
  return tags;
}

void copy_timecode(const FilmParts& parts, AVStream& picture, Watch& watch) {
  const auto& [rate, first] = parts.film.labels;
  av_dict_set(&picture.metadata, "timecode", nullptr, 0);
  if (!first) return;
  constexpr int kFastest = 255;
  if (labels_per_second(rate) > kFastest &&
      (parts.container == Container::kMp4 || parts.container == Container::kMov)) {
    watch.warn(fmt::format("{}: {} cannot count timecode at more than {} frames a second, so {} is left out",
                           parts.film.path, name_of(parts.container), kFastest, first->text()));
    return;
  }
  av_dict_set(&picture.metadata, "timecode", first->text().c_str(), 0);
  picture.avg_frame_rate = av_d2q(rate.value(), 1 << 20);
}

void copy_chapters(const AVFormatContext& from, Ratio origin_seconds, AVFormatContext& to) {
  for (const AVChapter* chapter : std::span(from.chapters, from.nb_chapters)) {
    const int64_t origin = std::llround(origin_seconds.value() / av_q2d(chapter->time_base));
    if (chapter->end < origin) continue;
    auto* copy = static_cast<AVChapter*>(av_mallocz(sizeof(AVChapter)));
    int chapters = static_cast<int>(to.nb_chapters);
    if (copy == nullptr || av_dynarray_add_nofree(static_cast<void*>(&to.chapters), &chapters, copy) < 0)
      throw std::bad_alloc();
    to.nb_chapters = chapters;
    *copy = {chapter->id, chapter->time_base, std::max<int64_t>(chapter->start - origin, 0), chapter->end - origin,
             nullptr};
    av_dict_copy(&copy->metadata, chapter->metadata, 0);
  }
}

// Those of `wanted` that a reader does not find in the file.
Tags missing_from(const Destination& file, Tags wanted) {
  if (wanted.empty()) return wanted;
  AVFormatContext* opened = nullptr;
  av::check(avformat_open_input(&opened, ("file:" + file.path).c_str(), av_find_input_format("mov"), nullptr),
            file.name, "read it back");
  const av::Owned<AVFormatContext> written(opened);
  std::erase_if(wanted, [&](const auto& tag) {
    return tag.second.empty() || !av::find_tag(*written, tag.first.c_str()).empty();
  });
  return wanted;
}

}  // namespace

void copy_labels(const Demuxer& source, const FilmParts& parts, AVFormatContext& output, Watch& watch) {
  for (const auto& [name, value] : tags_in(source.format().metadata))
    av_dict_set(&output.metadata, name.c_str(), value.c_str(), 0);
  AVStream& picture = *output.streams[0];
  for (const char* name : {"language", "title", "creation_time"}) {
    const std::string value = av::tag(source.picture()->metadata, name);
    if (!value.empty()) av_dict_set(&picture.metadata, name, value.c_str(), 0);
  }
  // A MOV keeps it with the picture's timecode. Other files have it as a plain tag.
  if (const std::string reel = av::find_tag(source.format(), "reel_name"); !reel.empty()) {
    for (AVDictionary** tags : {&picture.metadata, &output.metadata}) av_dict_set(tags, "reel_name", reel.c_str(), 0);
  }
  copy_timecode(parts, picture, watch);
  copy_chapters(source.format(), parts.timing.origin, output);
}

void restore_labels(const Demuxer& source, const AVFormatContext& output, const Destination& file, Watch& watch) {
  std::vector<std::string> languages;
  for (const AVStream* stream : std::span(output.streams, output.nb_streams)) {
    if ((stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0)
      languages.push_back(av::tag(stream->metadata, "language"));
  }
  restore_languages(file, languages);

  // A phone's own box goes in whole, since its values need not be text. A file can have only one.
  const std::string own = source.is_quicktime() ? quicktime_keys(source.path()) : "";
  if (!own.empty()) add_keys(file, own);
  const Tags missing = missing_from(file, tags_in(output.metadata));
  if (missing.empty()) return;
  if (own.empty()) return add_keys(file, keys_box(missing));
  std::vector<std::string> names;
  for (const auto& [name, value] : missing) names.push_back(name);
  watch.warn(fmt::format("{}: these tags are left out: {}; an .mkv would keep them", source.path(), join(names)));
}

}  // namespace sonoreel
