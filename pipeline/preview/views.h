#pragma once

#include <string>

#include "pipeline/preview/session.h"

namespace sonoreel {

// What the page is told, as JSON. docs/routes.md describes each.
std::string state_view(Session& session, int known);
// The take's report and layers; and as a `plan`, what else the page needs to direct it.
std::string take_view(Audition& take, bool is_plan, const Watch& watch);
std::string frames_view(const Audition& take);
// The frequency of each step of each sonograph's scale.
std::string steps_view(Audition& take);
std::string marks_view(Audition& take, double seconds);
// Every sort of element, with its kinds and their keys.
std::string kinds_view();

}  // namespace sonoreel
