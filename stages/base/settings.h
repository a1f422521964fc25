#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "stages/base/error.h"
#include "stages/base/keys.h"
#include "stages/base/value.h"

namespace sonoreel {

// One table of a score, checked against its keys. Every fault is a UsageError that gives the file, line and key.
class Settings {
 public:
  // `path` is the table's place in the score, as in "layer.main". `duration` is what formulas mean by that word.
  Settings(Value table, Keys keys, std::string path, double duration);

  const std::string& path() const { return path_; }
  const std::string& name() const { return table_.name; }
  double duration() const { return duration_; }

  // Whether the user gave the key.
  bool has(std::string_view key) const { return table_.find(key) != nullptr; }
  // What the user gave, or the default.
  const Value& value(std::string_view key) const;
  const Key& declared(std::string_view key) const;

  double number(std::string_view key) const;
  int integer(std::string_view key) const;
  bool flag(std::string_view key) const { return value(key).number != 0; }
  const std::string& text(std::string_view key) const { return value(key).text; }
  // A choice, or a word in place of a number, as it is declared; empty if the value is neither.
  std::string word(std::string_view key) const;
  // The position of that word among the choices, as an enumerator in the same order.
  template <class Enum>
  Enum choice(std::string_view key) const {
    return static_cast<Enum>(word_index(key));
  }
  // A path, relative to the file that gave it.
  std::string file(std::string_view key) const;
  std::vector<double> numbers(std::string_view key, const Range& range) const;
  std::vector<std::string> texts(std::string_view key) const;
  Settings table(std::string_view key) const;
  std::vector<Settings> tables(std::string_view key) const;

  // "film.toml:12: layer.main.gain"
  std::string place(std::string_view key) const;
  [[noreturn]] void fail(std::string_view key, const std::string& cause) const;

  // Runs `parse`, adding this key's place to a UsageError that it throws.
  template <class Parse>
  auto parsed(std::string_view key, Parse parse) const {
    try {
      return parse();
    } catch (...) {
      rethrow_at(key);
    }
  }

 private:
  void check(const Key& key) const;
  [[noreturn]] void refuse(const Key& key) const;
  [[noreturn]] void rethrow_at(std::string_view key) const;
  int word_index(std::string_view key) const;
  std::string path_of(std::string_view key) const;

  Value table_;
  std::shared_ptr<const Keys> keys_;
  std::string path_;
  double duration_;
};

}  // namespace sonoreel
