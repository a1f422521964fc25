#include "pipeline/graphs/new_picture.h"

#include <numeric>

#include "stages/base/flow.h"
#include "stages/look/develop.h"
#include "stages/media/frame_reader.h"

namespace sonoreel {
namespace {

PictureEncoder::Format format_for(const Picture& first, const Film& film, const NewPicture& wanted) {
  const double longest = wanted.proxy ? 854 : film.kind == Film::Kind::kStill ? 3840 : 8192;
  const double width = first.upright_height() * first.aspect();
  const double scale = std::min(1.0, longest / std::max<double>(width, first.upright_height()));
  const auto even = [&](double side) { return std::max(2, 2 * nearest(side * scale / 2)); };
  return {even(width),    even(first.upright_height()), film.labels.frame_rate, wanted.for_webm, wanted.proxy,
          thread_budget()};
}

Rgb colour_of(size_t mark) {
  constexpr Rgb kColours[] = {{0.4F, 0.85F, 1}, {1, 0.75F, 0.3F}, {0.6F, 1, 0.55F}, {1, 0.55F, 0.8F}};
  return kColours[mark % std::size(kColours)];
}

// A layer's marks share a colour, unless each has a table to be told apart by.
void draw_marks(const NewPicture& wanted, Sample at, Raster& raster, Raster& panel) {
  std::vector<std::pair<std::vector<float>, Rgb>> tables;
  size_t colours = 0;
  for (const Layer& layer : *wanted.overlay) {
    const auto marks = layer.instrument->marks(at);
    auto own = wanted.tables ? layer.instrument->tables(at) : std::vector<std::vector<float>>();
    for (size_t i = 0; i < marks.size(); ++i) {
      raster.draw(marks[i], colour_of(colours));
      if (i < own.size()) tables.emplace_back(std::move(own[i]), colour_of(colours));
      colours += i < own.size() || i + 1 == marks.size() ? 1 : 0;
    }
  }
  for (int row = 0; row < count(tables); ++row) {
    const auto& [table, colour] = tables[row];
    const auto place = [&](double x, double value) {
      return Point{0.04 + 0.92 * x, 1 - (row + 0.5 - 0.42 * value) / count(tables)};
    };
    std::vector<Point> wave(table.size());
    for (int i = 0; i < count(table); ++i) wave[i] = place((i + 0.5) / count(table), table[i]);
    panel.draw(std::array{place(0, 0), place(1, 0)}, {0.25F, 0.25F, 0.25F});
    panel.draw(wave, colour);
  }
}

Raster side_by_side(const Raster& left, const Raster& right) {
  Raster both(left.width + right.width, left.height);
  auto out = both.bytes.begin();
  for (size_t y = 0; y < static_cast<size_t>(left.height); ++y) {
    for (const Raster* part : {&left, &right})
      out = std::copy_n(&part->bytes[3 * y * part->width], 3 * part->width, out);
  }
  return both;
}

}  // namespace

std::shared_ptr<const Track> encode_picture(const Film& film, const Reading& reading, const NewPicture& wanted,
                                            Watch& watch) {
  struct Item {
    Frame frame;
    Raster raster;
    size_t index = 0;
  };
  // A whole number of ticks to a frame, at any steady rate.
  const PictureTiming timing = reading.timing.steadied(film.labels.frame_rate);
  const int64_t exact = std::lcm(240000, film.labels.frame_rate.num);
  const int per_second = exact < 10'000'000 ? static_cast<int>(exact) : 240000;
  const auto reader = FrameReader::open(film, {.threads = thread_budget(), .draft = wanted.proxy}, watch);
  const auto ticks = [&](size_t frame) {
    return scale_up(frame < timing.frame_starts.size() ? timing.frame_starts[frame] : timing.end,
                    timing.tick.num * per_second, timing.tick.den);
  };
  PictureEncoder::Format format;
  std::optional<PictureEncoder> encoder;
  int panel_width = 0;

  Flow<Item>(thread_budget())
      .in_parallel([&](Item& item) {
        item.raster = to_raster(item.frame.picture(), format.width - panel_width, format.height, reading.aspect);
        item.frame.release();
      })
      .in_order([&](Item& item) {
        // A still is repeated, since players seek badly in one long frame and an overlay has to move.
        const int64_t end = ticks(item.index + 1);
        const int64_t step = film.kind != Film::Kind::kStill ? end : per_second / (wanted.overlay != nullptr ? 25 : 5);
        for (int64_t at = ticks(item.index); at < end; at += step) {
          watch.stop_if_cancelled();
          const Sample sample = scale_up(at, reading.clock.rate(), per_second);
          Raster shown = item.raster;
          Raster panel(panel_width, shown.height);
          if (wanted.overlay != nullptr) draw_marks(wanted, sample, shown, panel);
          if (panel_width > 0) shown = side_by_side(shown, panel);
          encoder->add(shown.bytes, at, std::min(at + step, end));
          watch.progress(wanted.overlay != nullptr ? "overlay" : "picture",
                         Ratio{sample, reading.clock.length()}.value());
        }
      })
      .run([&](Item& item, int64_t index) {
        if (!reader->read(item.frame)) return false;
        item.index = index;
        if (index > 0) return true;
        format = format_for(item.frame.picture(), film, wanted);
        if (wanted.overlay != nullptr && wanted.tables) format.width += panel_width = std::max(2, format.width / 6 * 2);
        encoder.emplace(format, per_second);
        return true;
      });
  return encoder->finish();
}

}  // namespace sonoreel
