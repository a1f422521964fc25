#include "pipeline/store/reading_store.h"

namespace sonoreel {
namespace {

template <class ReadingType, class Archive>
void visit(ReadingType& reading, Archive& archive) {
  auto& timing = reading.timing;
  archive(timing.tick), archive(timing.origin), archive(timing.end), archive(timing.packets),
      archive(timing.frame_starts);
  archive(timing.obstacle), archive(reading.aspect), archive(reading.first_height), archive(reading.bars),
      archive(reading.damage);
  archive(reading.measures), archive(reading.transitions), archive(reading.impacts), archive(reading.pulses),
      archive(reading.flatness);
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
    } else if constexpr (std::is_same_v<std::remove_const_t<T>, Pulse>) {
      (*this)(value.landings), (*this)(value.confidence);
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

void save_reading(const Reading& reading, Spool& spool) {
  const auto write = [&](int64_t at, auto data) { spool.write(at, std::as_bytes(data)); };
  Archive<decltype(write)> archive{write};
  visit(reading, archive);
}

void load_reading(const Spool& spool, Reading& reading) {
  const auto read = [&](int64_t at, auto data) { spool.read(at, std::as_writable_bytes(data)); };
  Archive<decltype(read)> archive{read};
  visit(reading, archive);
}

}  // namespace sonoreel
