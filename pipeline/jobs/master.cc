#include "pipeline/jobs/master.h"

#include "stages/master/duck.h"

namespace sonoreel {
namespace {

void warn_of_unblended(const Recording& own, const Film& film, bool chosen, Watch& watch) {
  if (!chosen && count(own.tracks) < film.sound_tracks) {
    const std::string which = own.tracks.size() == 1
                                  ? fmt::format("track {} is", own.tracks[0])
                                  : fmt::format("tracks {} to {} are", own.tracks[0], own.tracks.back());
    watch.warn(fmt::format("{}: of its {} sound tracks only {} blended; choose with --set 'output.tracks=[1,2]'",
                           film.path, film.sound_tracks, which));
  }
  // Less is a codec's padding, or the way that a recorder stops.
  constexpr double kLeastLoss = 0.15;
  if (own.before > kLeastLoss)
    watch.warn(fmt::format("{}: its sound starts {:.1f} s before its picture, and that is left out of the blend",
                           film.path, own.before));
  if (own.after > kLeastLoss) {
    watch.warn(
        fmt::format("{}: its sound goes on for {:.1f} s after its picture, and that is left out of the blend; "
                    "--original keep keeps it",
                    film.path, own.after));
  }
}

}  // namespace

Master::Master(const Mix& mix, Production& production, Watch& watch, bool is_partial)
    : mix_(mix),
      production_(production),
      output_(production.output()),
      clock_(production.clock()),
      watch_(watch),
      before_(mix.loudness),
      is_partial_(is_partial) {
  const SoundSpool* original = output_.blends_original() ? production.own_sound().audible(watch) : nullptr;
  if (const Recording* own = output_.blends_original() ? production.own_sound().recording(watch) : nullptr)
    warn_of_unblended(*own, production.film(), !output_.tracks.empty(), watch);
  if (original != nullptr) {
    blend(*original);
  } else if (output_.blends_original()) {
    watch.warn(
        fmt::format("{}: it has no sound of its own to blend, so the score plays alone", production.film().path));
  }
  whole_ = original_ ? sum_of(as_score(mix.sum), original_) : as_score(mix.sum);
  // The loudness measured while rendering holds unless fades or the film's sound have changed much of the mix.
  const bool faded =
      output_.loudness && (output_.fade_in + output_.fade_out > 0.005 * clock_.duration() || clock_.duration() < 1);
  if ((original_ || faded) && !is_partial) before_ = measure_loudness(whole_, clock_, watch);
}

SoundSource Master::as_score(const SoundSpool& spool) const {
  SoundSource source = spool.source();
  // In a very short film the fades give way.
  const auto fade = [&](double seconds) { return std::min(clock_.samples(seconds), clock_.length() * 2 / 5); };
  if (output_.loudness) source = with_fades(source, fade(output_.fade_in), fade(output_.fade_out), clock_.length());
  return ducking_ ? with_ducking(source, ducking_, clock_.rate()) : source;
}

void Master::blend(const SoundSpool& original) {
  original_ = original.source();
  const Loudness& own = production_.own_sound().loudness(watch_);
  if (output_.loudness)
    original_ = with_fades(original_, clock_.samples(0.002), clock_.samples(0.002), clock_.length());
  const Film& film = production_.film();

  // Below this a track is likely to be only noise, which the score should not sink to meet.
  constexpr double kFaintest = -50;
  const bool balanced = output_.loudness && std::isfinite(own.integrated) && std::isfinite(mix_.loudness.integrated);
  if (balanced && own.integrated < kFaintest) {
    watch_.warn(fmt::format(
        "{}: its own sound is only {:.0f} LUFS, so blending raises its noise; --original replace leaves it out",
        film.path, own.integrated));
  }
  const bool ducks = output_.original == Original::kDuck;
  const std::vector<Span> speech = ducks ? production_.own_sound().speech(watch_) : std::vector<Span>();
  // Ambience between the lines would draw the reference down from the dialogue's level.
  const double reference = std::max({own.integrated, own.mean_over(speech, clock_), kFaintest});
  const double gain = balanced ? reference + output_.balance - mix_.loudness.integrated : 0;

  const auto power = [](double lufs) { return from_db(2 * lufs); };
  before_.integrated = to_db(power(own.integrated) + (ducks ? 0.5 : 1) * power(mix_.loudness.integrated + gain)) / 2;
  ducking_ = std::make_shared<const Ducking>(
      !ducks ? Ducking::steady(gain)
             : duck_under(own, speech, mix_.loudness, {gain, output_.duck, output_.duck_for}, clock_));
}

FinishedSound Master::finished(SoundSource signal, uint64_t dither_seed) const {
  SoundSource source = signal ? signal : whole_;
  if (output_.loudness) source = levelled_.limiter.apply(whole_, std::move(signal));
  if (output_.format == SampleFormat::kInt16 && !(lossy_ && dither_seed == 0))
    source = with_dither(source, dither_seed);
  return {source,
          clock_.length(),
          clock_.rate(),
          output_.format,
          production_.reading().labels,
          original_ ? "Mix" : "Score",
          levelled_.loudness.levels()};
}

void Master::deliver(bool lossy, const std::function<float(const FinishedSound&)>& encode) {
  lossy_ = lossy;
  if (!output_.loudness) {
    levelled_.loudness = before_;
    if (before_.true_peak > 1.01F && (output_.format != SampleFormat::kFloat || lossy)) {
      watch_.warn(fmt::format("with loudness off, the mix peaks at {:+.1f} dB and clips; lower the layers' gain",
                              to_db(before_.true_peak)));
    }
    encode(finished(nullptr, 0));
    return;
  }

  // A little below the limit, since meters differ; and more for a codec, which moves the peaks.
  constexpr double kMeterMargin = 0.1;
  double ceiling = output_.true_peak - kMeterMargin - (lossy ? 0.4 : 0);
  if (is_partial_) {
    levelled_.limiter = {clock_.rate(),
                         std::isfinite(before_.integrated) ? from_db(*output_.loudness - before_.integrated) : 1,
                         from_db(ceiling)};
    return void(encode(finished(nullptr, 0)));
  }
  for (int attempt = 1;; ++attempt) {
    levelled_ = level_to(*output_.loudness, from_db(ceiling), whole_, before_, clock_, watch_);
    const float decoded = encode(finished(nullptr, 0));
    if (!lossy) break;
    const double excess = to_db(decoded) - (output_.true_peak - kMeterMargin / 2);
    const double encoded_peak = to_db(std::exchange(levelled_.loudness.true_peak, decoded));
    if (excess <= 0) break;
    if (attempt == 6) {
      watch_.warn(fmt::format("after encoding, the true peak is {:.1f} dBTP; a lossless format would keep to the limit",
                              to_db(decoded)));
      break;
    }
    ceiling = std::min(ceiling, encoded_peak) - excess - 0.2 * attempt;
  }
  const double reached = levelled_.loudness.integrated;
  if (std::isfinite(reached) && std::abs(reached - *output_.loudness) > 0.5) {
    watch_.warn(fmt::format(
        "this sound reaches only {:.1f} LUFS under its peak limit; ask for less, or use steadier layers", reached));
  }
}

std::vector<FinishedSound> Master::stems() const {
  std::vector<FinishedSound> sounds;
  sounds.reserve(mix_.stems.size() + 1);
  for (const SoundSpool& stem : mix_.stems) sounds.push_back(finished(as_score(stem), sounds.size() + 1));
  if (original_) sounds.push_back(finished(original_, sounds.size() + 1));
  return sounds;
}

}  // namespace sonoreel
