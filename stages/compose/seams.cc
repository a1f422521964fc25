// One pulse through the passages that are kept: each is left and entered on a bar line, and bridged to the next.
#include "stages/compose/draft.h"

namespace sonoreel {
namespace {

// How far from an edit the music may be written again, in seconds.
constexpr double kReach = 4.6;
// What the ear takes for the same moment, in seconds.
constexpr double kSlack = 0.025;

// A passage, and those of its take's bar lines that lie in it, as numbers of that take's beats.
struct Run {
  Passage passage;
  std::vector<int> lines;
  bool closes = false;  // the piece, with its own last chord

  Sample time(int beat) const { return std::max<Sample>(0, passage.take->beats[beat] + passage.shift); }
  double period(int beat) const {
    const auto& beats = passage.take->beats;
    const int from = std::clamp(beat, 0, count(beats) - 2);
    const int second = passage.take->sample_rate;
    return static_cast<double>(std::clamp<Sample>(beats[from + 1] - beats[from], second / 10, Sample{4} * second));
  }
};

bool still_closes(const Draft& draft, const Passage& passage) {
  const Sample cadence = passage.piece->cadence + passage.shift;
  const Sample slack = draft.clock.samples(kSlack);
  if (cadence < passage.start || cadence > passage.end + slack) return false;
  if (draft.direction.cadence) return std::abs(*draft.direction.cadence - cadence) <= slack;
  const Sample ring = std::min<Sample>(draft.clock.rate(), passage.piece->end - passage.piece->cadence);
  return passage.end + draft.clock.rate() / 2 >= draft.last_light &&
         (draft.last_light + slack >= cadence + ring ||
          passage.piece->end + passage.shift <= draft.clock.length() + slack);
}

Run run_of(const Draft& draft, const Passage& passage, bool is_last) {
  const Take& take = *passage.take;
  Run run{passage, {}, is_last && still_closes(draft, passage)};
  // Otherwise it stops short of its last chord, and of the new one.
  Sample until =
      run.closes ? draft.clock.length() - 1
                 : std::min(passage.end, draft.direction.cadence.value_or(draft.last_light) - draft.clock.rate() / 2);
  if (const Sample cadence = passage.piece->cadence + passage.shift;
      !run.closes && cadence > until - draft.clock.samples(kReach))
    until = std::min(until, cadence);
  until = std::min(until, passage.piece->end + passage.shift);
  const auto start = [&](const Bar& bar) { return take.beats[bar.first_beat] + passage.shift; };
  for (auto bar = std::ranges::lower_bound(take.bars, passage.start - draft.clock.samples(kSlack), {}, start);
       bar != take.bars.end() && start(*bar) <= until; ++bar)
    run.lines.push_back(bar->first_beat);
  return run;
}

// The beats between two bar lines. Their tempo glides from that on one side to that on the other, except where a cue
// sets it, and swells or sags in the middle by as much as it takes to arrive.
class Bridge {
 public:
  Bridge(const Draft& draft, Span span, double first_period, double last_period) : span_(span) {
    const auto steps = static_cast<int>(std::max<Sample>(16, 50 * span.length() / draft.clock.rate()));
    const double step = static_cast<double>(span.length()) / steps;
    for (int i = 0; i < steps; ++i) {
      const double place = (i + 0.5) / steps;
      const Cue* cue = draft.direction.cue_at(span.start + std::llround(place * static_cast<double>(span.length())),
                                              [](const Cue& c) { return c.tempo.has_value(); });
      const double beats = step / (cue != nullptr ? 60 * draft.clock.rate() / cue->tempo.value_or(1)
                                                  : mix(first_period, last_period, place));
      const double give = std::sin(kPi * place) * (cue != nullptr ? 0.02 : 1);
      most_give_ = std::max(most_give_, give);
      natural_.push_back(natural_.back() + beats);
      give_.push_back(give_.back() + beats * give);
    }
  }

  // How many beats it would hold if it did not have to arrive.
  double natural_beats() const { return natural_.back(); }
  // By how much, at most, its tempo then strays for this many, as a share.
  double strain(double beats) const { return std::abs(swell(beats)) * most_give_; }

  // Adds the start of each.
  void lay(double beats, std::vector<Sample>& out) const {
    const double by = std::max(swell(beats), -0.9 / most_give_);
    const double scale = beats / (natural_.back() + by * give_.back());
    const auto passed = [&](int step) { return scale * (natural_[step] + by * give_[step]); };
    for (int beat = 0, step = 0; beat < beats; ++beat) {
      while (step + 2 < count(natural_) && passed(step + 1) <= beat) ++step;
      const double place = (step + (beat - passed(step)) / (passed(step + 1) - passed(step))) / (count(natural_) - 1);
      const Sample at = span_.start + std::llround(place * static_cast<double>(span_.length()));
      if (out.empty() || at > out.back()) out.push_back(at);
    }
  }

 private:
  double swell(double beats) const { return (beats - natural_.back()) / give_.back(); }

  Span span_;
  std::vector<double> natural_ = {0};  // running totals, at even steps through the span
  std::vector<double> give_ = {0};
  double most_give_ = 0;
};

// A place at which a bridge may start or end.
struct Bank {
  Sample at;
  double period;  // of the kept beat beside it; 0 if there is none
  int line = 0;   // of its run
  double cost = 0;
};

// Those of a run's bar lines at which it may be left, or else entered. It keeps a bar at least.
std::vector<Bank> banks_of(const Draft& draft, const Run& run, bool leaving) {
  std::vector<Bank> banks;
  for (int i = 0; i == 0 || (i + 1 < count(run.lines) && !run.passage.locked); ++i) {
    const int line = leaving ? count(run.lines) - 1 - i : i;
    const Sample at = run.time(run.lines[line]);
    const double lost = draft.clock.seconds(leaving ? run.passage.end - at : at - run.passage.start);
    banks.push_back(
        {at, run.period(run.lines[line] - (leaving ? 1 : 0)), line, 0.15 * lost + 8 * std::max(lost - kReach, 0.0)});
    if (lost > kReach) break;
  }
  return banks;
}

// Whether one run ends on the very bar line at which another starts, and one of their takes has that join already.
bool runs_on(const Run& left, const Run& right) {
  const Sample at = right.time(right.lines[0]);
  const auto agree = [&](int beat, Sample moment) {
    const auto chord = [&](const Passage& passage) { return passage.take->chord_at(moment - passage.shift).chord; };
    return std::abs(left.period(left.lines.back() + beat) / right.period(right.lines[0] + beat) - 1) < 0.01 &&
           chord(left.passage) == chord(right.passage);
  };
  return left.time(left.lines.back()) == at && (agree(-1, at - 1) || agree(0, at));
}

class Joiner {
 public:
  explicit Joiner(Draft& draft) : draft_(draft), beats_(draft.music.beats), metre_(draft.direction.beats_per_bar) {}

  void enter(Run run) {
    if (left_ && runs_on(*left_, run)) {
      keep(count(left_->lines) - 1);
    } else if (left_ || run.time(run.lines[0]) > draft_.clock.samples(kSlack)) {
      const std::optional<int> line = cross_to(banks_of(draft_, run, false));
      if (!line) return;
      run.lines.erase(run.lines.begin(), run.lines.begin() + *line);
    }
    left_ = std::move(run);
  }

  // Runs on to the end of the film, and returns the first place at which a new last chord may fall.
  Sample finish() {
    Span rest{0, draft_.clock.length()};
    if (left_ && left_->closes) {
      keep(count(left_->lines) - 1);
      const Take& take = *left_->passage.take;
      int beat = left_->lines.back();
      for (draft_.restarts.push_back(count(beats_));
           beat + 2 < count(take.beats) &&
           left_->time(beat + 1) < std::min(rest.end, left_->passage.piece->end + left_->passage.shift);
           ++beat) {
        beats_.push_back(beats_.empty() ? 0 : left_->time(beat));
      }
      draft_.kept_beats.back().end = rest.end;
      run_out(beats_.empty() ? 0 : left_->time(beat), left_->period(beat));
      return 0;
    }
    if (draft_.direction.cadence && cross_to({{*draft_.direction.cadence, 0}})) {
      rest.start = *draft_.direction.cadence;
    } else if (left_) {
      // As early as it may, to leave room for a chord that leads home.
      const std::vector<Bank> banks = banks_of(draft_, *left_, true);
      Bank bank = banks[0];
      for (const Bank& other : banks)
        bank = other.at >= draft_.last_light - draft_.clock.samples(kReach) ? other : bank;
      keep(bank.line);
      rest.start = bank.at;
      period_ = bank.period;
    }
    draft_.restarts.push_back(count(beats_));
    run_out(rest.start, period_);
    return rest.start;
  }

 private:
  // Takes the left run's beats up to one of its bar lines.
  void keep(int last_line) {
    const Run& run = left_.value();
    Passage kept = run.passage;
    kept.start = beats_.empty() ? 0 : run.time(run.lines[0]);
    kept.end = run.time(run.lines[last_line]);
    for (int line = 0; line < last_line; ++line) {
      draft_.restarts.push_back(count(beats_));
      for (int beat = run.lines[line]; beat < run.lines[line + 1]; ++beat)
        beats_.push_back(beats_.empty() ? 0 : run.time(beat));
    }
    draft_.kept_beats.push_back(kept);
  }

  void run_out(Sample from, double period) {
    const Span rest{from, std::max(from, draft_.clock.length()) + std::llround(period)};
    const Bridge bridge(draft_, rest, period, period);
    bridge.lay(bridge.natural_beats(), beats_);
    while (beats_.size() < 2 || beats_.back() < draft_.clock.length())
      beats_.push_back(beats_.back() + std::llround(period));
    while (beats_.size() > 2 && beats_[beats_.size() - 2] >= draft_.clock.length()) beats_.pop_back();
  }

  // An editor would sooner bend the tempo a little than drop a beat, and sooner drop half a bar than one beat.
  double cost_of_bars(int beats) const {
    if (beats % metre_ == 0) return 0;
    if (!left_) return 0.3;  // an upbeat
    return (2 * (beats % metre_) == metre_ ? 1.2 : 2) * (draft_.direction.strict_bars ? 2 : 1) + (beats < 2 ? 20 : 0);
  }

  // Lays the best bridge from the left run, or from the film's start, to one of `banks`, and returns that one's line.
  std::optional<int> cross_to(const std::vector<Bank>& banks) {
    constexpr double kUnnoticed = 0.07;
    struct Crossing {
      Bank from;
      Bank to;
      int beats = 0;
      double cost = INFINITY;
    } best{};
    for (Bank from : left_ ? banks_of(draft_, *left_, true) : std::vector<Bank>{{0, 0}}) {
      for (Bank to : banks) {
        if (to.at <= from.at) continue;
        if (to.period == 0) to.period = from.period > 0 ? from.period : period_;
        const double first = from.period > 0 ? from.period : to.period;
        const Bridge bridge(draft_, {from.at, to.at}, first, to.period);
        const int natural = nearest(bridge.natural_beats());
        for (int beats = std::max(1, natural - metre_); beats <= natural + metre_; ++beats) {
          const double cost = from.cost + to.cost + cost_of_bars(beats) + square(bridge.strain(beats) / kUnnoticed) +
                              square(2 * std::log(first / to.period) / beats / kUnnoticed);
          if (cost < best.cost) best = {{from.at, first, from.line}, to, beats, cost};
        }
      }
    }
    if (best.beats == 0) return {};
    if (left_) keep(best.from.line);
    draft_.restarts.push_back(count(beats_) + (left_ ? 0 : best.beats % metre_));
    Bridge(draft_, {best.from.at, best.to.at}, best.from.period, best.to.period).lay(best.beats, beats_);
    period_ = best.to.period;
    return best.to.line;
  }

  Draft& draft_;
  std::vector<Sample>& beats_;
  int metre_;
  double period_ = 60.0 * draft_.clock.rate() / draft_.music.tempo;
  std::optional<Run> left_;  // entered, and not yet left
};

}  // namespace

void join_beats(Draft& draft, std::vector<Passage> passages) {
  for (const Cue& cue : revisions_of(draft.direction)) {
    if (cue.tempo) passages = without(passages, cue);
  }
  Joiner joiner(draft);
  std::optional<Sample> kept_cadence;
  for (size_t i = 0; i < passages.size(); ++i) {
    const Passage& passage = passages[i];
    // Whatever follows the last chord is only the picture that it rings over.
    const Sample last_chord = draft.direction.cadence.value_or(draft.last_light);
    Run run = run_of(draft, passage,
                     i + 1 == passages.size() || passages[i + 1].start + draft.clock.rate() / 2 >= last_chord);
    if (count(run.lines) < (run.closes ? 1 : 2)) continue;
    const bool closes = run.closes;
    joiner.enter(std::move(run));
    if (closes) {
      kept_cadence = passage.piece->cadence + passage.shift;
      break;
    }
  }
  const Sample earliest = joiner.finish();
  std::erase_if(draft.kept_beats, [](const Passage& kept) { return kept.is_empty(); });
  std::erase_if(draft.restarts, [&](int beat) { return beat + 1 >= count(draft.music.beats); });
  lay_bars(draft);
  place_cadence(draft, earliest);
  if (kept_cadence && !draft.kept_beats.empty() && draft.kept_beats.back().end == draft.clock.length())
    draft.cadence = *kept_cadence;
}

}  // namespace sonoreel
