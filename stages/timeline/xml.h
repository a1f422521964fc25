// Private to stages/timeline.
#pragma once

#include <pugixml.hpp>

#include "stages/timeline/timeline.h"

namespace sonoreel {

// Final Cut Pro 7's XML, which Premiere and Resolve export too.
Timeline read_xmeml(const pugi::xml_node& root, const std::string& name);
Timeline read_fcpxml(const pugi::xml_node& root, const std::string& name);

// The only one of a file's top sequences. Throws UsageError if there are none or several.
pugi::xml_node only_sequence(const std::vector<pugi::xml_node>& sequences, const std::string& name);

// Calls `visit` for each element inside `root`, and looks inside those for which it returns true.
void for_each_element(const pugi::xml_node& root, const std::function<bool(const pugi::xml_node&)>& visit);

inline bool is(const pugi::xml_node& node, std::string_view tag) { return node.name() == tag; }

}  // namespace sonoreel
