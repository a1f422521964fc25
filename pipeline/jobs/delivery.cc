#include "pipeline/jobs/delivery.h"

#include <filesystem>

#include "pipeline/graphs/new_picture.h"
#include "stages/base/text.h"
#include "stages/media/film_writer.h"

namespace sonoreel {
namespace {

namespace fs = std::filesystem;

// Whether the picture has to be encoded, saying why if the user did not ask for that.
bool must_encode(const std::string& path, Container container, const Plan& plan, bool reencode, Watch& watch) {
  const Film& film = plan.film();
  const char* codec = container == Container::kWebm ? "VP9" : "H.264";
  if (reencode || film.kind != Film::Kind::kFilm) return true;
  if (plan.output.overlay) {
    watch.warn(fmt::format("{}: the picture is re-encoded as {} to draw the overlay", path, codec));
    return true;
  }
  const std::string obstacle = obstacle_to_copying(film, container);
  if (obstacle.empty()) return false;
  if (can_be_copied(film)) {
    const Container better = default_container(film, false, plan.output.original == Original::kKeep);
    throw UsageError("{}: {} {}; write a {} instead, or add --reencode", path, name_of(container), obstacle,
                     extension_of(better));
  }
  watch.warn(fmt::format("{}: {} video cannot be copied into a film with sound, so it is re-encoded as {}", film.path,
                         film.codec == "gif" ? "GIF" : film.codec, codec));
  return true;
}

}  // namespace

std::string default_output_name(const Film& film, const OutputSettings& output, bool reencode) {
  const Container container = default_container(film, reencode || output.overlay, output.original == Original::kKeep);
  return plain_name(film.path) + ".scored" + extension_of(container);
}

Delivery Delivery::settle(const std::string& path, const Plan& plan, bool reencode, Watch& watch) {
  const OutputSettings& output = plan.output;
  const Film& film = plan.film();
  const std::string extension = lower(fs::path(path).extension().string());
  Delivery delivery{sound_format_for(extension)};
  if (delivery.sound_format) {
    check_sound_file(path, *delivery.sound_format, output.format, std::llround(plan.duration * output.sample_rate));
    if (output.original == Original::kKeep)
      throw UsageError("{}: a sound file has one track; to keep the film's own, write a film, or use --original mix",
                       path);
    if (output.overlay) watch.warn(fmt::format("{}: a sound file has no picture to draw the overlay on", path));
    return delivery;
  }

  const auto container = container_for(extension);
  if (!container) {
    throw UsageError(
        "{}: the extension picks the format: .mp4, .mov, .mkv or .webm for a film; .wav, .flac, .aiff or .ogg for the "
        "score alone; or end it with / for a folder",
        path);
  }
  delivery.container = *container;
  if (*container == Container::kWebm && output.sample_rate != 48000) {
    throw UsageError("{}: WebM's sound is Opus, which is always 48000 Hz; write an .mkv for {} Hz", path,
                     output.sample_rate);
  }
  delivery.encodes_picture = must_encode(path, *container, plan, reencode, watch);
  if (output.original == Original::kKeep && !film.has_sound())
    watch.warn(fmt::format("{}: it has no sound of its own to keep", film.path));
  Cargo cargo = choose_cargo(film, *container, output.original == Original::kKeep);
  for (const std::string& loss : cargo.left) watch.warn(fmt::format("{}: {}", film.path, loss));
  delivery.cargo = std::move(cargo.streams);
  return delivery;
}

void Delivery::check(const Production& production) const {
  const std::string& obstacle = production.reading().timing.obstacle;
  if (sound_format || encodes_picture || obstacle.empty()) return;
  throw UsageError("{}: its picture {}, so a copy would be damaged; add --reencode, or write the score alone as a .wav",
                   production.film().path, obstacle);
}

std::shared_ptr<const Track> encode_master(Master& master, SoundCodec codec, Watch& watch) {
  std::shared_ptr<const Track> track;
  master.deliver(is_lossy(codec), [&](const FinishedSound& sound) {
    const EncodedSound encoded = encode_sound(sound, codec, watch);
    track = encoded.track;
    return encoded.true_peak;
  });
  return track;
}

void Delivery::write(const Destination& destination, Production& production, const std::vector<Layer>& layers,
                     Master& master, Watch& watch) const {
  if (sound_format) {
    const bool lossy = sound_format == SoundFormat::kOgg;
    return master.deliver(lossy, [&, format = *sound_format](const FinishedSound& sound) {
      write_sound_file(destination, format, sound, watch);
      return lossy ? true_peak_of_file(destination, watch) : 0;
    });
  }
  FilmParts parts{production.film(), production.reading().timing, container, cargo,
                  encode_master(master, sound_codec_for(container), watch)};
  if (const Recording* own =
          production.output().blends_original() ? production.own_sound().recording(watch) : nullptr) {
    parts.language = production.film().languages.at(own->tracks[0] - 1);
  }
  if (encodes_picture) {
    const NewPicture wanted{.for_webm = container == Container::kWebm,
                            .overlay = production.output().overlay ? &layers : nullptr,
                            .tables = production.output().overlay_tables};
    parts.new_picture = encode_picture(production.film(), production.reading(), wanted, watch);
  }
  write_film(destination, parts, watch);
}

}  // namespace sonoreel
