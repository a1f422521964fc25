#pragma once

#include <span>
#include <string>
#include <vector>

#include "stages/base/value.h"

namespace sonoreel {

// Reads a score, with whatever it extends merged in. Each file that is read is added to `files`.
Value read_score_file(const std::string& path, std::vector<std::string>& files);
Value read_score_text(std::string_view text, const Origin& origin, std::vector<std::string>& files);
// The same for the style that a value names, laid over the common ensemble. classic stands in for auto.
Value read_style(const Value& style, std::vector<std::string>& files);

bool is_auto(const Value* style);
bool names_style_file(const Value& style);
void check_format(const Value& root);

// Tables merge key by key, and everything else is replaced. An element that changes its type starts afresh,
// since the old type's keys would mean nothing.
void merge(Value& base, const Value& changes);

// Sets what a path of keys and list numbers leads to, or for a value of no type removes it. Throws UsageError.
void assign(const std::vector<std::string>& path, Value value, Value& root);
// Null if there is nothing there.
Value* value_at(std::span<const std::string> path, Value& root);

// Whether a member of a table is the path of a file.
bool names_file(const Value& value, bool is_top);

}  // namespace sonoreel
