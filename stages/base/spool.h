#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace sonoreel {

// Bytes kept on disk and read back by range, so that memory does not grow with the film. The file has no name
// unless it was opened by one, so even a killed process leaves nothing behind. Threads may read and write
// different ranges at once.
class Spool {
 public:
  // A new, empty spool in `folder`; by default where large temporary files go.
  static Spool create(const std::string& folder = {});
  // The same, for a library or a program that has to open it by its path(). Where files cannot be nameless, this one
  // has a hidden name for as long as it lives.
  static Spool create_with_path(const std::string& folder = {});
  // An existing file, for reading.
  static Spool open(const std::string& path);

  Spool() = default;
  Spool(Spool&& other) noexcept;
  Spool& operator=(Spool&& other) noexcept;
  ~Spool();

  // Offsets count elements.
  template <class T>
  void write(int64_t offset, std::span<T> data) {
    write_bytes(offset * static_cast<int64_t>(sizeof(T)), std::as_bytes(data));
  }
  template <class T>
  void read(int64_t offset, std::span<T> data) const {
    read_bytes(offset * static_cast<int64_t>(sizeof(T)), std::as_writable_bytes(data));
  }

  int64_t bytes() const;
  std::string path() const;
  // Gives the file a name, atomically. False where the file system cannot.
  bool keep_as(const std::string& path) const;

 private:
  Spool(int descriptor, std::string place) : descriptor_(descriptor), place_(std::move(place)) {}
  void write_bytes(int64_t offset, std::span<const std::byte> data);
  void read_bytes(int64_t offset, std::span<std::byte> data) const;

  int descriptor_ = -1;
  std::string place_;  // for messages
  std::string hidden_name_;
};

}  // namespace sonoreel
