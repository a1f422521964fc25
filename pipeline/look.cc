// The picture graph: demux and decode, then shrink and scan each frame into spools; then measure the shrunk frames.
#include "pipeline/look.h"

#include <sys/stat.h>

#include "pipeline/digest.h"
#include "stages/base/flow.h"
#include "stages/look/develop.h"
#include "stages/media/frame_reader.h"

namespace sonoreel {
namespace {

// Raise this whenever anything that the look stage stores changes, in layout or in value.
constexpr int kCacheFormat = 2;

std::string identity_of(const Footage& footage) {
  std::string text = fmt::format("{} {} {} {} {}", kCacheFormat, SONOREEL_VERSION, sizeof(FrameMeasure),
                                 footage.labels.frame_rate.value(),
                                 footage.kind == Footage::Kind::kFilm ? 0 : footage.stated_duration.value_or(0));
  for (const std::string& path : footage.files) {
    // The change time moves even when a program puts the modification time back.
    struct stat status {};
    stat(path.c_str(), &status);
    text += fmt::format(" {} {} {} {}.{} {}.{}", status.st_dev, status.st_ino, status.st_size, status.st_mtim.tv_sec,
                        status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
  }
  return digest(text + fingerprint(footage.files[0]));
}

// What a decode has to make.
struct Wanted {
  std::map<int, Spool> reels;
  std::map<std::string, std::pair<ScanPlan, Spool>> strips;
};

void keep(Frame& frame, int index, Ratio tick, Wanted& wanted) {
  const Picture& picture = frame.picture();
  for (auto& [width, spool] : wanted.reels)
    Reel::write(spool, index, to_raster(picture, width, Reel::height_for(width)));
  for (auto& [signature, strip] : wanted.strips) {
    const auto sample = [&, rate = strip.first.sample_rate](int64_t ticks) {
      return scale_up(ticks, tick.num * rate, tick.den);
    };
    Strip::write(strip.second, strip.first, picture, sample(frame.start), sample(frame.end));
  }
}

Findings decode(const Footage& footage, Wanted& wanted, Watch& watch) {
  struct Item {
    Frame frame;
    int index = 0;
  };
  const int threads = thread_budget();
  const auto reader = FrameReader::open(footage, {.threads = threads, .draft = true}, watch);
  Findings findings;
  Flow<Item> flow(std::clamp(threads / 2, 1, 8));
  flow.in_parallel([&](Item& item) {
    keep(item.frame, item.index, reader->tick(), wanted);
    item.frame.release();
  });
  // The decoder's own threads fill the cores. The graph gets few, since idle ones would spin beside them.
  with_threads(1 + threads / 4, [&] {
    flow.run([&](Item& item, int64_t index) {
      if (!reader->read(item.frame)) return false;
      if (index == 0) {
        findings.aspect = item.frame.picture().aspect();
        findings.first_height = item.frame.picture().upright_height();
        for (auto& [signature, strip] : wanted.strips)
          strip.first.rows = strip.first.rows > 0 ? strip.first.rows : findings.first_height;
      }
      item.index = static_cast<int>(index);
      findings.frame_starts.push_back(item.frame.start);
      findings.end = item.frame.end;
      watch.progress("look", reader->progress());
      return true;
    });
  });
  findings.timing = reader->timing();
  findings.damage = reader->damage();
  return findings;
}

void measure(Findings& findings, const Spool& base_reel, const Watch& watch) {
  const Clock clock = findings.clock(48000);
  findings.bars = find_bars(Reel(base_reel, Reel::kBaseWidth, {}), clock.frames());
  const Reel reel(base_reel, Reel::kBaseWidth, findings.bars);
  findings.measures = measure_frames(reel, clock.frames(), watch);
  findings.transitions = find_transitions(reel, findings.measures, clock, watch);
}

}  // namespace

Look look_at(const Footage& footage, const LookNeeds& needs, const Cache& cache, Watch& watch, Look look) {
  footage.require_unchanged();
  const std::string film = identity_of(footage);
  const auto key = [&](const auto& part) { return fmt::format("{} {}", film, part); };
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
  for (const int width : needs.reel_widths) {
    if (!recall(look.reels, width)) wanted.reels.emplace(width, cache.new_spool());
  }
  for (const auto& [name, plan] : needs.scans) {
    if (!recall(look.strips, plan.signature())) wanted.strips.try_emplace(plan.signature(), plan, cache.new_spool());
  }
  if (const auto spool = look.findings ? std::nullopt : cache.find(key("findings")))
    look.findings = std::make_shared<const Findings>(Findings::load(*spool));
  look.decoded = !look.findings || !wanted.reels.empty() || !wanted.strips.empty();
  if (!look.decoded) return look;

  Findings findings = decode(footage, wanted, watch);
  if (identity_of(footage) != film)
    throw Error("{}: the file changed while it was being read; try again once it is complete", footage.path);
  for (auto& [width, spool] : wanted.reels) look.reels[width] = remember(width, spool);
  for (auto& [signature, strip] : wanted.strips) look.strips[signature] = remember(signature, strip.second);
  if (look.findings) return look;
  measure(findings, *look.reels.at(Reel::kBaseWidth), watch);
  if (cache.most_bytes() > 0) {
    Spool spool = cache.new_spool();
    findings.save(spool);
    remember("findings", spool);
  }
  look.findings = std::make_shared<const Findings>(std::move(findings));
  return look;
}

}  // namespace sonoreel
