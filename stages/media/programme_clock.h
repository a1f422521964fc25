#pragma once

#include <map>
#include <span>

namespace sonoreel {

// Makes one running time of a broadcast's timestamps, which start again wherever recordings were joined. A jump belongs
// to the whole programme, so every stream gets the same offset and they stay in sync. One stream that pauses while
// another runs on has not jumped.
class ProgrammeClock {
 public:
  // A packet of picture or sound, in seconds.
  struct Stamp {
    int stream;
    bool is_picture;
    double time;
    double length;
  };

  // Whether a new part starts with this packet. If so, call start_part() before placing it.
  bool starts_part(const Stamp& stamp) const;
  // `ahead` is that packet and those of the next few seconds.
  void start_part(std::span<const Stamp> ahead);
  // What to add to a packet's times. Packets come in the file's order.
  double place(const Stamp& stamp);
  // The same for a stream that says little, such as subtitles.
  double offset() const { return offset_; }

 private:
  struct Stream {
    double offset;
    double expected;  // where its next packet should be, after the offset
  };
  bool fits(const Stamp& stamp, double offset) const;
  bool runs_on(const Stamp& stamp) const;

  std::map<int, Stream> streams_;
  double offset_ = 0;  // of the latest part
  double latest_ = 0;  // how far any stream has come
};

}  // namespace sonoreel
