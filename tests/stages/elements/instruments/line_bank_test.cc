#include "stages/elements/instruments/line_bank.h"

#include "stages/base/random.h"
#include "stages/dsp/peak_meter.h"
#include "tests/support/vector_units.h"

namespace sonoreel::test {
namespace {

constexpr Sample kAnHour = Sample{3600} * kRate;

// Moments with random amplitudes, and uneven gaps of about `gap` samples.
std::vector<Moment> random_moments(int lines, Sample start, int gap, Random& random) {
  std::vector<Moment> moments(7);
  for (Moment& moment : moments) {
    moment.at = start;
    start += gap - random.below(gap / 4 + 1);
    for (int i = 0; i < lines; ++i) {
      moment.left.push_back(static_cast<float>(random.uniform()));
      moment.right.push_back(i % 3 == 0 ? 0 : static_cast<float>(random.uniform()));
    }
  }
  return moments;
}

// The plain scalar reference: a cosine for each line and sample, with every quantity ramping from moment to moment.
std::vector<double> reference(const LineBank::Setup& setup, const std::vector<Moment>& moments, int channel) {
  std::vector<double> sound(moments.back().at - moments[0].at);
  for (size_t line = 0; line < setup.phases.size(); ++line) {
    const auto speed = [&](const Moment& m) {
      return setup.steady_speeds.empty() ? m.speed[line] : setup.steady_speeds[line];
    };
    const long double before =
        setup.steady_speeds.empty() ? 0 : static_cast<long double>(setup.steady_speeds[line]) * moments[0].at;
    double phase = to_turns(setup.phases[line]) + static_cast<double>(before - std::floor(before));
    double wobble = phase;
    for (size_t k = 0; k + 1 < moments.size(); ++k) {
      const Moment& a = moments[k];
      const Moment& b = moments[k + 1];
      for (Sample n = a.at; n < b.at; ++n) {
        const double along = Ratio{n - a.at, b.at - a.at}.value();
        const double midway = along + 0.5 / static_cast<double>(b.at - a.at);
        const double shift =
            a.index.empty() ? 0 : mix<double>(a.index[line], b.index[line], along) * std::cos(kTurn * wobble);
        const double level = channel == 0 ? mix<double>(a.left[line], b.left[line], along)
                                          : mix<double>(a.right[line], b.right[line], along);
        sound[n - moments[0].at] += level * std::cos(kTurn * phase + shift);
        phase += mix(speed(a), speed(b), midway);
        if (!a.index.empty()) wobble += mix(a.modulator_speed[line], b.modulator_speed[line], midway);
      }
    }
  }
  return sound;
}

double accuracy_db(const LineBank::Setup& setup, std::vector<Moment> moments) {
  std::ranges::fill(moments.back().left, 0);
  std::ranges::fill(moments.back().right, 0);
  size_t next = 0;
  LineBank bank(setup, [&](Moment& moment) {
    if (next == moments.size()) return false;
    moment = moments[next++];
    if (!setup.steady_speeds.empty()) moment.speed = setup.steady_speeds;
    return true;
  });
  Block whole(moments[0].at, static_cast<int>(moments.back().at - moments[0].at));
  for (Sample at = whole.start; at < whole.end(); at += 777) {
    Block block(at, 777);
    bank.render(block);
    whole.add(block);
  }
  return std::min(signal_to_error_db(reference(setup, moments, 0), whole.channels[0]),
                  signal_to_error_db(reference(setup, moments, 1), whole.channels[1]));
}

LineBank::Setup steady_lines(int lines, int gap, Random& random) {
  LineBank::Setup setup{.longest_gap = gap};
  for (int i = 0; i < lines; ++i) {
    const bool twin = i % 10 == 9;
    setup.phases.push_back(twin ? setup.phases.back() : random.bits());
    setup.steady_speeds.push_back(twin ? setup.steady_speeds.back() : 0.449 * std::pow(random.uniform(), 3));
  }
  return setup;
}

TEST_P(EveryVectorUnit, InverseFftMatchesTheReferenceAlsoAfterAnHour) {
  Random random(1);
  for (const int gap : {6, 75, 960, 1024}) {
    for (const Sample start : {Sample{0}, kAnHour}) {
      EXPECT_GT(accuracy_db(steady_lines(200, gap, random), random_moments(200, start, gap, random)), 110)
          << gap << " from " << start;
    }
  }
}

TEST_P(EveryVectorUnit, SteadyOscillatorsMatchTheReferenceAlsoAfterAnHour) {
  Random random(2);
  for (const int gap : {1, 75, 1024}) {
    for (const Sample start : {Sample{0}, kAnHour}) {
      EXPECT_GT(accuracy_db(steady_lines(30, gap, random), random_moments(30, start, gap, random)), 100)
          << gap << " from " << start;
    }
  }
}

TEST_P(EveryVectorUnit, GlidesAndFmMatchTheReference) {
  Random random(3);
  for (const bool modulated : {false, true}) {
    for (const int gap : {20, 1024}) {
      LineBank::Setup setup = steady_lines(30, gap, random);
      setup.steady_speeds.clear();
      if (modulated) setup.modulator = {{}};
      std::vector<Moment> moments = random_moments(30, kAnHour, gap, random);
      for (Moment& moment : moments) {
        for (int i = 0; i < 30; ++i) moment.speed.push_back(random.between(0, 0.25));
        for (int i = 0; i < 30 && modulated; ++i) {
          moment.modulator_speed.push_back(random.between(0, 0.02));
          moment.index.push_back(static_cast<float>(random.between(0, 5)));
        }
      }
      EXPECT_GT(accuracy_db(setup, moments), 90) << gap << (modulated ? " with FM" : "");
    }
  }
}

// Four fifths of these lines are low enough for a quarter of the rate, unless they glide or are modulated.
double mostly_low_accuracy_db(int lines, double glide, bool modulated, Random& random) {
  LineBank::Setup setup = steady_lines(lines, 1024, random);
  setup.steady_speeds.clear();
  if (modulated) setup.modulator = {{}};
  std::vector<Moment> moments = random_moments(lines, kAnHour, modulated ? 1024 : 350, random);
  for (Moment& moment : moments) {
    for (int i = 0; i < lines; ++i) moment.speed.push_back(0.1 * i / lines * (1 + random.between(-glide, glide)));
    for (int i = 0; i < lines && modulated; ++i) {
      moment.modulator_speed.push_back(0.0005 * (i % 16));
      moment.index.push_back(static_cast<float>(random.between(0, i % 7)));
    }
  }
  return accuracy_db(setup, moments);
}

TEST_P(EveryVectorUnit, LowLinesAtAQuarterOfTheRateMatchTheReference) {
  Random random(5);
  // The smallest bank has too few low lines for that to pay.
  for (const int lines : {22, 30, 100}) {
    for (const double glide : {0.0, 0.01, 0.5}) {
      EXPECT_GT(mostly_low_accuracy_db(lines, glide, false, random), glide > 0 ? 90 : 100) << lines << " " << glide;
      EXPECT_GT(mostly_low_accuracy_db(lines, glide, true, random), 90) << lines << " " << glide << " with FM";
    }
  }
}

TEST(LineBank, ThePapersScaleMatchesTheReference) {
  Random random(4);
  LineBank::Setup setup{.longest_gap = 960};
  for (int i = 0; i < 2336; ++i) {
    const int semitone = i / 32;
    setup.steady_speeds.push_back(6.875 * std::exp2(semitone / 12.0) * (1 + i % 32) / kRate);
    setup.phases.push_back(random.bits());
  }
  EXPECT_GT(accuracy_db(setup, random_moments(2336, kAnHour, 960, random)), 110);
}

TEST(LineBank, AnHourLongGlideKeepsItsPhase) {
  constexpr double kFrom = 0.01;
  constexpr double kBend = 0.1 / kAnHour;
  Sample next = 0;
  LineBank bank({.phases = {0}}, [&](Moment& moment) {
    moment.at = next;
    moment.left[0] = next > kAnHour - 2000 ? 1 : 0;
    moment.speed[0] = kFrom + kBend * static_cast<double>(next);
    next += 960;
    return true;
  });
  Block block(kAnHour, 4000);
  bank.render(block);
  std::vector<double> wanted;
  for (Sample n = block.start; n < block.end(); ++n) {
    const long double turns = static_cast<long double>(n) * (kFrom + static_cast<long double>(kBend) * n / 2);
    wanted.push_back(std::cos(kTurn * static_cast<double>(turns - std::floor(turns))));
  }
  EXPECT_GT(signal_to_error_db(wanted, block.channels[0]), 90);
}

}  // namespace
}  // namespace sonoreel::test
