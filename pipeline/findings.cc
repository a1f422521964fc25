// Findings as bytes for the cache. The layout is this build's own, which the cache's keys see to.
#include <type_traits>

#include "pipeline/look.h"

namespace sonoreel {
namespace {

template <class FindingsType, class Archive>
void visit(FindingsType& findings, Archive& archive) {
  archive(findings.timing.tick), archive(findings.timing.origin), archive(findings.timing.end),
      archive(findings.timing.packets);
  archive(findings.frame_starts), archive(findings.end), archive(findings.aspect), archive(findings.first_height),
      archive(findings.bars);
  archive(findings.measures), archive(findings.transitions), archive(findings.damage);
}

// Walks a value in the same order whether it is being written or read.
template <class Transfer>
struct Archive {
  Transfer transfer;
  int64_t position = 0;

  template <class T>
  void operator()(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      bytes(std::span<T>(&value, 1));
    } else {
      size_t size = value.size();
      (*this)(size);
      if constexpr (!std::is_const_v<T>) value.resize(size);
      if constexpr (std::is_trivially_copyable_v<typename T::value_type>) {
        bytes(std::span(value));
      } else {
        for (auto& item : value) (*this)(item);
      }
    }
  }

  template <class T>
  void bytes(std::span<T> data) {
    transfer(position, data);
    position += static_cast<int64_t>(data.size_bytes());
  }
};

}  // namespace

Clock Findings::clock(int sample_rate) const {
  const auto& [num, den] = timing.tick;
  std::vector<Sample> starts;
  starts.reserve(frame_starts.size());
  for (const int64_t start : frame_starts) starts.push_back(scale_up(start, num * sample_rate, den));
  const Sample length = (scale_down(2 * end, num * sample_rate, den) + 1) / 2;
  const Sample least = starts.back() + 1;
  return {sample_rate, std::move(starts), std::max(length, least)};
}

void Findings::save(Spool& spool) const {
  const auto write = [&](int64_t at, auto data) { spool.write(at, std::as_bytes(data)); };
  Archive<decltype(write)> archive{write};
  visit(*this, archive);
}

Findings Findings::load(const Spool& spool) {
  const auto read = [&](int64_t at, auto data) { spool.read(at, std::as_writable_bytes(data)); };
  Archive<decltype(read)> archive{read};
  Findings findings;
  visit(findings, archive);
  return findings;
}

}  // namespace sonoreel
