#include "pipeline/preview/audition.h"

#include <filesystem>

#include "pipeline/graphs/new_picture.h"
#include "pipeline/jobs/delivery.h"
#include "pipeline/jobs/report.h"
#include "stages/base/text.h"
#include "stages/media/film_writer.h"

namespace sonoreel {
namespace {

// The first image that the score scans from the film, or else its first of any kind.
std::string first_image(const ScoreFile& score) {
  const Value* images = score.root().find("image");
  if (images == nullptr || images->items.empty()) return "";
  const auto summary = std::ranges::find_if(images->items, [](const Value& image) {
    return image.find("source") != nullptr && image.find("source")->text == "summary";
  });
  return (summary != images->items.end() ? *summary : images->items[0]).name;
}

// Muted layers are drawn too, and unmuting one should not mean decoding again.
Plan::Use use_everything(const std::string& image) {
  return [image](Ensemble& ensemble) {
    ensemble.build_audible_layers();
    for (const Settings& layer : ensemble.layer_settings()) ensemble.build_layer(layer.name());
    if (!image.empty()) ensemble.image(image);
  };
}

// The container in which a browser plays the picture as it is, if there is one.
std::optional<Container> direct_container(const Film& film, int sample_rate) {
  // Every take copies the picture, which for a large file takes longer than the music.
  constexpr uintmax_t kLargest = 400'000'000;
  std::error_code ignored;
  if (!film.plays_in_browsers || std::filesystem::file_size(film.path, ignored) > kLargest) return {};
  if (obstacle_to_copying(film, Container::kMp4).empty()) return Container::kMp4;
  if (sample_rate == 48000 && obstacle_to_copying(film, Container::kWebm).empty()) return Container::kWebm;
  return {};
}

// FLAC is encoded in a fraction of AAC's time, and browsers play it in MP4.
SoundCodec codec_for(Container container) {
  return container == Container::kMp4 ? SoundCodec::kFlac : SoundCodec::kOpus;
}

// From the page's background through a colour to white.
std::function<void(std::span<Rgb>)> glow(Rgb colour, float gamma) {
  return [=](std::span<Rgb> column) {
    constexpr Rgb kDark{0.063F, 0.071F, 0.086F};
    for (Rgb& pixel : column) {
      const float level = 1.35F * std::pow(std::min(pixel.g, 1.F), gamma);
      pixel = level < 1 ? kDark + (colour - kDark) * level : colour + (Rgb{1, 1, 1} - colour) * (2 * (level - 1));
    }
  };
}

}  // namespace

Audition::Audition(Screening& screening, const ScoreFile& score, std::shared_ptr<Watch> watch)
    : watch_(std::move(watch)),
      summary_name_(first_image(score)),
      production_(Plan(screening.input, score, screening.lists, *watch_, use_everything(summary_name_)),
                  screening.cache, *watch_, &screening.findings) {
  for (const Settings& layer : production_.ensemble().layer_settings()) layer_names_.push_back(layer.name());
  std::vector<Layer> layers = production_.ensemble().build_audible_layers();

  const auto direct = production_.reading().timing.obstacle.empty()
                          ? direct_container(screening.input.film, production_.clock().rate())
                          : std::nullopt;
  if (production_.output().overlay) {
    picture_ =
        encode_picture(screening.input.film, production_.reading(), {.proxy = true, .overlay = &layers}, *watch_);
  } else if (!direct) {
    if (!screening.proxy)
      screening.proxy = encode_picture(screening.input.film, production_.reading(), {.proxy = true}, *watch_);
    picture_ = screening.proxy;
  } else {
    container_ = *direct;
  }

  Master master(mix_.emplace(render(layers, production_.ensemble(), false, *watch_)), production_, *watch_);
  std::shared_ptr<const Track> sound;
  master.deliver(false, [&](FinishedSound finished) {
    finished.format = SampleFormat::kInt24;
    sound = encode_sound(finished, codec_for(container_), *watch_);
    return 0.F;
  });
  film_ = mux(sound, *watch_);
  report_ = report_json(production_, master.loudness(), "", *watch_);
}

std::shared_ptr<const Playable> Audition::mux(std::shared_ptr<const Track> sound, Watch& watch) {
  Spool file = Spool::create_with_path();
  write_film({file.path(), "the preview"},
             {production_.film(), production_.reading().timing, container_, {}, std::move(sound), picture_}, watch);
  input().require_unchanged();
  return std::make_shared<Playable>(
      Playable{std::move(file), container_ == Container::kMp4 ? "video/mp4" : "video/webm"});
}

std::shared_ptr<const Playable> Audition::original(Watch& watch) {
  const std::lock_guard lock(mutex_);
  if (original_) return original_;
  const SoundSpool* own = production_.supplies().give(SoundNeed());
  const SoundSource source = [own](Block& block) {
    own != nullptr ? own->read(block) : block.reset(block.start, block.size());
  };
  return original_ = mux(encode_sound({source, production_.clock().length(), production_.clock().rate()},
                                      codec_for(container_), watch),
                         watch);
}

std::vector<double> Audition::frame_times() const {
  std::vector<double> times(production_.clock().frames());
  for (int i = 0; i < count(times); ++i) times[i] = production_.clock().seconds(production_.clock().start(i));
  return times;
}

Drawing Audition::layer_drawing(int index, Watch& watch) {
  if (const auto made = drawings_.find(index); made != drawings_.end()) return made->second.second;
  auto layer = std::make_unique<Layer>(production_.ensemble().build_layer(layer_names_[index]));
  Drawing drawing = Drawing::of(*layer, production_.clock(), watch);
  return drawings_.try_emplace(index, std::move(layer), std::move(drawing)).first->second.second;
}

Drawing Audition::summary() {
  if (!summary_name_.empty()) return Drawing::of(production_.ensemble().image(summary_name_));
  const ScanPlan plan{production_.clock().rate(), ColumnGrid::per_second(50, production_.clock().rate()), 0, 0.25,
                      0.05};
  return {.coloured = true,
          .read = [plan, &frames = production_.supplies().give(FramesNeed()), &clock = production_.clock()](
                      Sample at, std::span<Rgb> column) {
            plan.scan(frames.frame(clock.frame_at(at))->picture(), plan.grid.column_at(at), column);
          }};
}

Drawing Audition::thumbnails(const Canvas& canvas) {
  const Bars& bars = production_.reading().bars;
  const double shape = production_.reading().aspect * (1 - bars.left - bars.right) / (1 - bars.top - bars.bottom);
  const double span = static_cast<double>(canvas.end - canvas.start) * canvas.height * shape / canvas.width;
  return {.coloured = true,
          .read = [span, &frames = production_.supplies().give(FramesNeed()), &clock = production_.clock()](
                      Sample at, std::span<Rgb> column) {
            const double place = static_cast<double>(at) / span;
            const auto frame = frames.frame(clock.frame_at(static_cast<Sample>((std::floor(place) + 0.5) * span)));
            for (int y = 0; y < count(column); ++y)
              column[y] = fraction(place) < 0.015 ? Rgb() : frame->at({fraction(place), (y + 0.5) / count(column)});
          }};
}

std::string Audition::lane(const std::string& name, double from, double to, int width, int height, Watch& watch) {
  constexpr Rgb kLayerColours[] = {{0.36F, 0.62F, 0.91F}, {0.62F, 0.52F, 0.93F}, {0.93F, 0.7F, 0.35F},
                                   {0.35F, 0.8F, 0.66F},  {0.92F, 0.48F, 0.45F}, {0.68F, 0.76F, 0.82F},
                                   {0.88F, 0.82F, 0.42F}, {0.88F, 0.5F, 0.72F}};
  const Clock& clock = production_.clock();
  const Sample start = std::min(clock.samples(from), clock.length() - 1);
  const Canvas canvas{width, height, start, std::clamp(clock.samples(to), start + 1, clock.length())};
  std::unique_lock lock(mutex_);
  Drawing drawing;
  std::function<void(std::span<Rgb>)> shade;
  if (name == "frames") {
    drawing = thumbnails(canvas);
  } else if (name == "summary") {
    drawing = summary();
  } else if (name == "spectrogram") {
    drawing = Drawing::of(*mix_, clock);
    shade = glow({0.93F, 0.55F, 0.3F}, 2.2F);
  } else {
    const double index = parse_number(name).value_or(-1);
    if (index < 0 || index >= count(layer_names_)) throw UsageError("there is no such lane");
    drawing = layer_drawing(static_cast<int>(index), watch);
    shade = glow(kLayerColours[static_cast<size_t>(index) % std::size(kLayerColours)],
                 drawing.is_spectrogram ? 2.2F : 0.6F);
  }
  lock.unlock();
  return draw_png(drawing, canvas, watch, shade);
}

}  // namespace sonoreel
