#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sonoreel {

// Where a value was written.
struct Origin {
  std::string source;  // a file's name, a preset's, or a flag
  int line = 0;
  std::string folder;  // what relative paths start from

  std::string text() const;
};

// What a user gave for a key, in no particular syntax.
struct Value {
  enum class Type { kNone, kNumber, kFlag, kText, kList, kTable };

  Type type = Type::kNone;
  double number = 0;  // a flag is 0 or 1
  std::string text;
  std::vector<Value> items;  // of a list or a table, in the order written
  std::string name;          // inside a table
  Origin origin;

  static Value of(double number);
  static Value of(std::string text);
  static Value flag(bool on);
  static Value list(std::vector<Value> items = {});
  static Value table();

  bool is_number() const { return type == Type::kNumber; }
  bool is_text() const { return type == Type::kText; }
  bool is_list() const { return type == Type::kList; }
  bool is_table() const { return type == Type::kTable; }

  const Value* find(std::string_view key) const;
  Value* find(std::string_view key);
  // Adds or replaces a member of a table.
  Value& set(const std::string& key, Value value);

  // As it would be typed, on one line.
  std::string typed() const;
};

// A table's key as it would be typed: quoted only if it must be.
std::string typed_key(const std::string& name);

}  // namespace sonoreel
