#pragma once

#include <array>
#include <vector>

#include "stages/base/sound.h"

namespace sonoreel {

// A hall: four stages of diffusion into an eight-line feedback delay network, mixed by Hadamard matrices.
// It is linear and does not vary in time, so the reverb of a sum is the sum of the reverbs.
class Reverb {
 public:
  struct Room {
    double seconds;   // for the middle of the spectrum to fall by 60 dB
    double damping;   // 0 to 1: how much sooner the treble dies
    double predelay;  // seconds
  };

  Reverb(const Room& room, int sample_rate);

  // Replaces `size` samples from `offset` with their reverberation, which has about the same power. They come in order.
  void process(Block& block, int offset, int size);

 private:
  static constexpr int kLines = 8;
  static constexpr int kRun = 256;  // shorter than any loop, so that a whole run is read before it is written
  using Run = std::array<float, kRun>;
  using Runs = std::array<Run, kLines>;

  class Delay {
   public:
    explicit Delay(int samples = 0) : samples_(samples), ring_(samples + kRun + 1) {}
    void write(const Run& run, int size);
    // The run that comes out when the next is written; `earlier` by so many more samples.
    void read(Run& run, int size, int earlier = 0) const;
    void pass(Run& run, int size);

   private:
    int samples_;
    int head_ = 0;
    std::vector<float> ring_;
  };

  static void mix_lines(Runs& runs, int size);
  void process_run(float* left, float* right, int size);

  std::array<Delay, 2> predelays_;
  std::array<std::array<Delay, kLines>, 4> diffusers_;
  std::array<Delay, kLines> loops_;
  std::array<float, kLines> decays_{};
  std::array<float, kLines> poles_{};
  std::array<float, kLines> damped_{};
  float level_ = 1;
};

}  // namespace sonoreel
