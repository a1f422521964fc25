#pragma once

#include <functional>
#include <string>

#include "pipeline/preview/session.h"

namespace sonoreel {

// Serves the page and its requests, which docs/routes.md lists, for as long as `run` runs. `run` is told the address.
void serve(Session& session, int port, const std::function<void(const std::string&)>& run);

}  // namespace sonoreel
