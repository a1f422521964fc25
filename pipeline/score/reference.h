#pragma once

#include <string>

namespace sonoreel {

// The reference of every score key and signal, as Markdown, made from their declarations. With a `topic`, such as
// "output", "layer" or "sonograph", only that part. Throws UsageError for an unknown one.
std::string key_reference(const std::string& topic = "");

}  // namespace sonoreel
