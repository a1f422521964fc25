// The picture graph: demux and decode, then shrink and scan each frame into spools; then measure the shrunk frames.
#include "pipeline/graphs/picture_graph.h"

#include <algorithm>
#include <utility>

#include "pipeline/store/digest.h"
#include "pipeline/store/reading_store.h"
#include "stages/base/flow.h"
#include "stages/base/numbers.h"
#include "stages/look/develop.h"
#include "stages/look/study.h"
#include "stages/media/frame_reader.h"

namespace sonoreel {
namespace {

// Raise this whenever anything that the look stage stores changes, in layout or in value.
constexpr int kCacheFormat = 7;

std::string identity_of(const Input& input) {
  const Film& film = input.film;
  return digest(fmt::format(
      "{} {} {} {} {} {}", kCacheFormat, SONOREEL_VERSION, sizeof(FrameMeasure), film.labels.frame_rate.value(),
      film.kind == Film::Kind::kFilm ? 0 : film.stated_duration.value_or(0), input.fingerprint.text()));
}

// What a decode has to make.
struct Wanted {
  std::map<int, Spool> shrunk;
  std::map<std::string, std::pair<ScanPlan, Spool>> strips;
};

// Returns the base frame, if that is wanted.
Raster keep(Frame& frame, int index, Ratio tick, double aspect, Wanted& wanted) {
  const Picture& picture = frame.picture();
  Raster base;
  for (auto& [width, spool] : wanted.shrunk) {
    Raster raster = to_raster(picture, width, FrameStore::height_for(width), aspect);
    FrameStore::write(spool, index, raster);
    if (width == FrameStore::kBaseWidth) base = std::move(raster);
  }
  for (auto& [signature, strip] : wanted.strips) {
    const auto sample = [&, rate = strip.first.sample_rate](int64_t ticks) {
      return scale_up(ticks, tick.num * rate, tick.den);
    };
    Strip::write(strip.second, strip.first, picture, sample(frame.start), sample(frame.end));
  }
  return base;
}

void decode(const Film& film, Wanted& wanted, Reading& reading, HeadStart& early, Watch& watch) {
  struct Item {
    Frame frame;
    int index = 0;
    Raster base;
  };
  struct Batch {
    std::array<Item, 24> room;
    std::span<Item> items;
  };
  // A small picture is decoded in so little time that threads would spend half as much again on handing it over. So
  // it has one decoding thread, and its frames travel several at a time.
  const int threads = thread_budget();
  constexpr int kSmall = 640 * 360;
  const bool is_small = film.width * film.height <= kSmall;
  const auto reader =
      FrameReader::open(film, {.threads = is_small && threads <= 2 ? 1 : threads, .draft = true}, watch);
  std::vector<int64_t> frame_starts;
  int64_t end = 0;
  const auto read = [&](Item& item) {
    if (!reader->read(item.frame)) return false;
    if (frame_starts.empty()) {
      reading.aspect = item.frame.picture().aspect();
      reading.first_height = item.frame.picture().upright_height();
      for (auto& [signature, strip] : wanted.strips)
        strip.first.rows = strip.first.rows > 0 ? strip.first.rows : reading.first_height;
    }
    item.index = count(frame_starts);
    frame_starts.push_back(item.frame.start);
    end = item.frame.end;
    watch.progress("look", reader->progress());
    return true;
  };

  Flow<Batch> flow(is_small ? 3 : std::clamp(threads / 2, 1, 8));
  flow.in_parallel([&](Batch& batch) {
    for (Item& item : batch.items) {
      item.base = keep(item.frame, item.index, reader->tick(), reading.aspect, wanted);
      item.frame.release();
    }
  });
  if (wanted.shrunk.contains(FrameStore::kBaseWidth) && reading.measures.empty()) {
    flow.in_order([&, last = int64_t{-1}](Batch& batch) mutable {
      for (const Item& item : batch.items) {
        const int64_t ticks = item.frame.start - std::exchange(last, item.frame.start);
        early.add(item.base, wanted.shrunk.at(FrameStore::kBaseWidth),
                  static_cast<double>(ticks) * reader->tick().value());
      }
    });
  }
  // The decoder's own threads fill the cores. The graph gets few, since idle ones would spin beside them.
  with_threads((is_small ? 2 : 1) + threads / 4, [&] {
    flow.run([&](Batch& batch, int64_t /*index*/) {
      // A stream may change its size.
      size_t filled = 0;
      for (bool has_room = true; has_room && read(batch.room[filled]);) {
        Frame& frame = batch.room[filled++].frame;
        has_room = is_small && filled < batch.room.size() &&
                   frame.picture().planes[0].width * frame.picture().planes[0].height <= kSmall;
      }
      batch.items = std::span(batch.room).first(filled);
      return filled > 0;
    });
  });
  reading.timing = reader->timing();
  reading.timing.frame_starts = std::move(frame_starts);
  reading.timing.end = end;
  reading.damage = reader->damage();
}

}  // namespace

Reading read_film(const Input& input, const PictureNeeds& needs, int sample_rate, const Cache& cache, Watch& watch,
                  Reading reading) {
  input.require_unchanged();
  const auto key = [film = identity_of(input)](const auto& part) { return fmt::format("{} {}", film, part); };
  const auto recall = [&](auto& kept, const auto& part) {
    if (kept.contains(part)) return true;
    if (auto spool = cache.find(key(part))) kept[part] = std::make_shared<const Spool>(std::move(*spool));
    return kept.contains(part);
  };
  const auto remember = [&](const auto& part, Spool& spool) {
    cache.store(key(part), spool);
    return std::make_shared<const Spool>(std::move(spool));
  };

  Wanted wanted;
  for (const int width : needs.frame_widths) {
    if (!recall(reading.shrunk, width)) wanted.shrunk.emplace(width, cache.new_spool());
  }
  for (const auto& [name, plan] : needs.scans) {
    if (!recall(reading.scanned, plan.signature()))
      wanted.strips.try_emplace(plan.signature(), plan, cache.new_spool());
  }
  if (const auto spool = reading.measures.empty() ? cache.find(key("reading")) : std::nullopt)
    load_reading(*spool, reading);

  HeadStart early;
  if (reading.measures.empty() || !wanted.shrunk.empty() || !wanted.strips.empty()) {
    decode(input.film, wanted, reading, early, watch);
    input.require_unchanged();
    for (auto& [width, spool] : wanted.shrunk) reading.shrunk[width] = remember(width, spool);
    for (auto& [signature, strip] : wanted.strips) reading.scanned[signature] = remember(signature, strip.second);
  }
  if (reading.measures.empty()) {
    study(reading, early, watch);
    if (cache.most_bytes() > 0) {
      Spool spool = cache.new_spool();
      save_reading(reading, spool);
      remember("reading", spool);
    }
  }
  reading.clock = reading.timing.clock(sample_rate);
  reading.labels = input.film.labels;
  return reading;
}

}  // namespace sonoreel
