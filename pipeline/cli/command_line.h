// The declaration of every command and option. For source files only: CLI11's header is heavy.
#pragma once

#include <CLI/CLI.hpp>

#include "pipeline/cli/arguments.h"

namespace sonoreel {

void declare_command_line(CLI::App& app, Arguments& arguments);

}  // namespace sonoreel
