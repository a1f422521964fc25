#include "stages/elements/instruments/line_bank.h"

#include "stages/base/flow.h"
#include "stages/dsp/sidebands.h"
#include "stages/dsp/steady_bank.h"

namespace sonoreel {
namespace {

// Below this many partials, oscillators cost less than the transform.
constexpr size_t kFewestForFft = 64;
constexpr int kBatch = 32;

bool is_silent(const Moment& moment) {
  const auto zero = [](float value) { return value == 0; };
  return std::ranges::all_of(moment.left, zero) && std::ranges::all_of(moment.right, zero);
}

void advance(const std::vector<Phase>& phases, const std::vector<double>& from, const std::vector<double>& to,
             int samples, std::vector<Phase>& result) {
  result.resize(phases.size());
  for (size_t i = 0; i < phases.size(); ++i) result[i] = Sweep{phases[i], from[i], to[i]}.phase_after(samples);
}

}  // namespace

LineBank::LineBank(Setup setup, Source source) : setup_(std::move(setup)), source_(std::move(source)) {
  if (!setup_.modulator.empty() || setup_.steady_speeds.size() * setup_.waveform.size() < kFewestForFft) return;
  std::vector<SteadyBank::Line> lines;
  for (int line = 0; line < count(setup_.phases); ++line) {
    for (const auto& [rank, level, offset] : setup_.waveform) {
      const double speed = setup_.steady_speeds[line] * rank;
      if (speed < 0.5) lines.push_back({speed, setup_.phases[line] * rank + offset, line, level * nyquist_fade(speed)});
    }
  }
  steady_ = std::make_unique<SteadyBank>(std::move(lines), setup_.longest_gap);
}

LineBank::~LineBank() = default;

bool LineBank::take_moment() {
  Knot knot;
  if (!spare_.empty()) {
    knot = std::move(spare_.back());
    spare_.pop_back();
  }
  Moment& moment = knot.moment;
  const size_t lines = setup_.phases.size();
  moment.left.resize(lines);
  moment.right.resize(lines);
  if (!steady_) {
    moment.speed = setup_.steady_speeds;
    moment.speed.resize(lines);
  }
  moment.modulator_speed.resize(setup_.modulator.empty() ? 0 : lines);
  moment.index.resize(moment.modulator_speed.size());
  ended_ = !source_(moment);
  if (ended_) return false;

  if (knots_.empty()) {
    knot.phases = setup_.phases;
    for (size_t i = 0; i < setup_.steady_speeds.size(); ++i)
      knot.phases[i] += to_phase(setup_.steady_speeds[i]) * moment.at;
    if (!setup_.modulator.empty()) knot.modulator_phases = knot.phases;
  } else if (!steady_) {
    const Knot& last = knots_.back();
    const auto samples = static_cast<int>(moment.at - last.moment.at);
    advance(last.phases, last.moment.speed, moment.speed, samples, knot.phases);
    advance(last.modulator_phases, last.moment.modulator_speed, moment.modulator_speed, samples, knot.modulator_phases);
  }
  knots_.push_back(std::move(knot));
  return true;
}

// Before sidebands would fold over, the modulator's upper partials fade from the top down, and after them the index
// gives way, unless the sidebands can be played one by one. `levels` gets what is left of each partial.
LineBank::Modulation LineBank::below_nyquist(const Moment& moment, int line, std::span<float> levels) const {
  const double speed = std::abs(moment.modulator_speed[line]) + 1e-12;
  const double headroom = (0.5 - std::abs(moment.speed[line])) / speed;
  Modulation result{moment.index[line]};
  double slope = 0;  // the steepest that the partials so far can be, beside a sine
  double share = 1;
  for (size_t i = 0; i < levels.size() && share > 0; ++i) {
    const Partial& partial = setup_.modulator[i];
    slope += 1.0 * partial.level * partial.rank;
    // Up to this index, a sine's sidebands beyond order `room` stay below -60 dB.
    const double room = headroom / partial.rank;
    const double most = (room > 2 ? std::max(0.66 * (room - 3), 0.06) : room > 1 ? 0.002 : 0) * partial.rank / slope;
    if (i == 0) result.index = std::min(result.index, static_cast<float>(most));
    if (i > 0) share = std::min(share, unit(4 * (most / (result.index + 1e-12) - 1)));
    levels[i] = static_cast<float>(share * partial.level);
    result.deviation += speed * result.index * levels[i] * partial.rank;
    result.fastest = mix(result.fastest, speed * partial.rank, share);
  }
  return result;
}

void LineBank::render_segment(const Knot& from, const Knot& to, Block& out) const {
  const Moment& a = from.moment;
  const Moment& b = to.moment;
  const bool modulated = !setup_.modulator.empty();
  thread_local std::vector<Tone> tones;
  thread_local std::vector<Modulator> modulators;
  thread_local std::vector<Tone> sidebands;
  thread_local std::array<std::vector<float>, 2> levels;
  tones.clear();
  modulators.clear();
  sidebands.clear();
  for (int line = 0; line < count(a.left); ++line) {
    if (a.left[line] == 0 && a.right[line] == 0 && b.left[line] == 0 && b.right[line] == 0) continue;
    const Sweep sweep{from.phases[line], a.speed[line], b.speed[line]};
    if (std::min(sweep.from, sweep.to) >= 0.5) continue;
    Modulation early;
    Modulation late;
    if (modulated) {
      for (auto& end : levels) end.assign(setup_.modulator.size(), 0);
      early = below_nyquist(a, line, levels[0]);
      late = below_nyquist(b, line, levels[1]);
      const Sweep wobble{from.modulator_phases[line], a.modulator_speed[line], b.modulator_speed[line]};
      if ((early.index < a.index[line] || late.index < b.index[line]) && setup_.waveform[0].rank == 1 &&
          std::max(early.index, late.index) * setup_.modulator[0].level < kMostSidebandIndex) {
        // By now the upper partials of both waves have faded.
        const Partial& own = setup_.waveform[0];
        const Partial& other = setup_.modulator[0];
        const float first = own.level * nyquist_fade(sweep.from);
        const float last = own.level * nyquist_fade(sweep.to);
        const auto index = [&](const Moment& moment) {
          return std::min(moment.index[line] * other.level, static_cast<float>(kMostSidebandIndex));
        };
        add_sidebands({sweep.harmonic(1, own.offset),
                       {first * a.left[line], last * b.left[line]},
                       {first * a.right[line], last * b.right[line]}},
                      wobble.harmonic(other.rank, other.offset), {index(a), index(b)}, sidebands);
        continue;
      }
      for (size_t i = 0; i < setup_.modulator.size(); ++i) {
        const Partial& partial = setup_.modulator[i];
        modulators.push_back({wobble.harmonic(partial.rank, partial.offset), {levels[0][i], levels[1][i]}});
      }
    }
    for (const auto& [rank, level, offset] : setup_.waveform) {
      // A harmonic is widened by its sidebands. The fundamental's have been made to fit already.
      const auto widening = [harmonic = rank](const Modulation& by) {
        return harmonic > 1 && by.deviation > 0 ? 1.5 * harmonic * by.deviation + 3 * by.fastest : 0;
      };
      const float first = level * nyquist_fade(sweep.from * rank + widening(early));
      const float last = level * nyquist_fade(sweep.to * rank + widening(late));
      // A jump across Nyquist within one segment would sweep through the folded range while still sounding.
      const bool folds = std::max(sweep.from, sweep.to) * rank > 0.52;
      if ((folds || (first == 0 && last == 0)) && !modulated) break;
      const float gate = folds ? 0 : 1;
      const auto depth = static_cast<float>(rank / kTurn);
      tones.push_back({folds ? Sweep() : sweep.harmonic(rank, offset),
                       {gate * first * a.left[line], gate * last * b.left[line]},
                       {gate * first * a.right[line], gate * last * b.right[line]},
                       {depth * early.index, depth * late.index}});
    }
  }
  const auto offset = static_cast<int>(a.at - out.start);
  const auto size = static_cast<int>(b.at - a.at);
  if (modulated) add_modulated_tones(tones, count(setup_.waveform), modulators, out, offset, size);
  add_tones(modulated ? sidebands : tones, out, offset, size);
}

void LineBank::render_grain(const Moment& before, const Moment& moment, const Moment& after, Block& grain) const {
  if (is_silent(moment)) return grain.reset(before.at, 0);
  steady_->render(moment.left, moment.right, before.at, moment.at, after.at, grain);
}

void LineBank::render(Block& block) {
  // Sound is complete up to the start of the first grain not yet made. An FFT grain starts a moment before its own.
  const int lag = steady_ ? 2 : 1;
  const bool is_large = setup_.phases.size() * setup_.waveform.size() >= 4 * kFewestForFft;
  const auto covered = [&] { return count(knots_) >= lag && knots_[knots_.size() - lag].moment.at >= block.end(); };
  for (const Block& grain : grains_) block.add(grain);
  while (!ended_ && !covered()) {
    for (int i = 0; i < (is_large ? kBatch : 1) && !covered() && take_moment(); ++i) {
    }
    const int fresh = std::max(0, count(knots_) - 1 - rendered_);
    const size_t first = grains_.size();
    grains_.resize(first + fresh);
    const auto make = [&](int i) {
      const int k = rendered_ + i;
      const Span span{knots_[k].moment.at, knots_[k + 1].moment.at};
      Block& grain = grains_[first + i];
      if (span.end <= block.start) return;
      if (steady_)
        return render_grain(knots_[std::max(k - 1, 0)].moment, knots_[k].moment, knots_[k + 1].moment, grain);
      // Only a segment that reaches past the block has to be kept.
      const bool is_inside = span.start >= block.start && span.end <= block.end();
      if (!is_inside) grain.reset(span.start, static_cast<int>(span.length()));
      render_segment(knots_[k], knots_[k + 1], is_inside ? block : grain);
    };
    if (fresh > 0) parallel(fresh, std::cref(make));
    for (size_t i = first; i < grains_.size(); ++i) block.add(grains_[i]);
    for (rendered_ += fresh; rendered_ > 1; --rendered_) {
      spare_.push_back(std::move(knots_.front()));
      knots_.pop_front();
    }
    std::erase_if(grains_, [&](const Block& grain) { return grain.end() <= block.end(); });
  }
  std::erase_if(grains_, [&](const Block& grain) { return grain.end() <= block.end(); });
}

}  // namespace sonoreel
