// The manual page and the shells' completion scripts.
#include "pipeline/cli/command_line.h"
#include "pipeline/score/presets.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

struct CommandLine {
  Arguments arguments;
  CLI::App app;

  CommandLine() { declare_command_line(app, arguments); }
  std::vector<const CLI::App*> commands() const { return app.get_subcommands({}); }
};

std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text)
    out += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\'' ? "\\(aq" : c == '`' ? "" : std::string(1, c);
  return out;
}

std::vector<std::string> flags_of(const CLI::Option& option) {
  std::vector<std::string> flags;
  for (const std::string& name : option.get_snames()) flags.push_back("-" + name);
  for (const std::string& name : option.get_lnames()) flags.push_back("--" + name);
  return flags;
}

// The words that an option or an argument takes, if they can be listed.
std::string words_for(const CLI::App& command, const CLI::Option& option) {
  std::string type = option.get_type_name();
  type = type.substr(0, type.find(':'));
  std::vector<std::string> names;
  if (option.check_lname("preset") || (command.get_name() == "presets" && option.get_positional()))
    std::ranges::transform(presets(), std::back_inserter(names), &Preset::name);
  if (option.check_lname("style") || (command.get_name() == "styles" && option.get_positional()))
    std::ranges::transform(styles(), std::back_inserter(names), &Preset::name);
  if (option.check_lname("loudness")) return "ebu atsc streaming off";
  if (option.get_positional() && command.get_name() == "cache") return "show clear";
  if (option.get_positional() && command.get_name() == "completion") return "bash zsh fish";
  if (type.find('|') == std::string::npos) return join(names, " ");
  std::ranges::replace(type, '|', ' ');
  return type;
}

// Shell code, for bash and zsh alike, that sets $choices from $position, $command, $previous and $current.
std::string choosing_code(const CommandLine& line) {
  std::string values;
  std::string flags;
  std::vector<std::string> names;
  for (const CLI::App* command : line.commands()) {
    names.push_back(command->get_name());
    std::vector<std::string> all;
    for (const CLI::Option* option : command->get_options()) {
      const std::string words = words_for(*command, *option);
      for (const std::string& flag : option->get_positional() ? std::vector{command->get_name()} : flags_of(*option)) {
        if (!option->get_positional()) all.push_back(flag);
        if (!words.empty()) values += fmt::format("      {}:{}) choices='{}' ;;\n", command->get_name(), flag, words);
      }
    }
    flags += fmt::format("      {}) choices='{}' ;;\n", command->get_name(), join(all, " "));
  }
  return fmt::format(R"(  local choices=''
  if ((position == 1)); then
    choices='{} --help --version'
  elif [[ $current == -* ]]; then
    case $command in
{}    esac
  else
    case $command:$previous in
{}    esac
  fi
)",
                     join(names, " "), flags, values);
}

std::string bash_script(const CommandLine& line) {
  return R"(_sonoreel() {
  local position=$COMP_CWORD command=${COMP_WORDS[1]} previous=${COMP_WORDS[COMP_CWORD - 1]} current=${COMP_WORDS[COMP_CWORD]}
)" + choosing_code(line) +
         R"(  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}
complete -o default -F _sonoreel sonoreel
)";
}

std::string zsh_script(const CommandLine& line) {
  return R"(#compdef sonoreel
_sonoreel() {
  local position=$((CURRENT - 1)) command=$words[2] previous=$words[CURRENT-1] current=$words[CURRENT]
)" + choosing_code(line) +
         R"(  if [[ -n $choices ]]; then compadd -- ${=choices}; else _files; fi
}
if [[ $funcstack[1] == _sonoreel ]]; then _sonoreel "$@"; else compdef _sonoreel sonoreel; fi
)";
}

std::string fish_script(const CommandLine& line) {
  const auto quoted = [](std::string text) {
    std::erase_if(text, [](char c) { return c == '"' || c == '`' || c == '$'; });
    return '"' + text.substr(0, text.find(". ")) + '"';
  };
  std::string out;
  for (const CLI::App* command : line.commands()) {
    out += fmt::format("complete -c sonoreel -f -n __fish_use_subcommand -a {} -d {}\n", command->get_name(),
                       quoted(command->get_description()));
    for (const CLI::Option* option : command->get_options()) {
      const std::string words = words_for(*command, *option);
      const std::string start =
          fmt::format("complete -c sonoreel -n '__fish_seen_subcommand_from {}'", command->get_name());
      if (option->get_positional() && !words.empty()) out += fmt::format("{} -f -a '{}'\n", start, words);
      if (option->get_positional()) continue;
      const std::string takes = !words.empty()                         ? " -x -a '" + words + "'"
                                : option->get_items_expected_max() > 0 ? " -r"
                                                                       : "";
      out +=
          fmt::format("{} -l {}{} -d {}\n", start, option->get_lnames()[0], takes, quoted(option->get_description()));
    }
  }
  return out;
}

}  // namespace

std::string completion_script(const std::string& shell) {
  const CommandLine line;
  return shell == "fish" ? fish_script(line) : shell == "zsh" ? zsh_script(line) : bash_script(line);
}

std::string man_page() {
  const CommandLine line;
  std::string out = ".TH SONOREEL 1 \"\" \"Sonoreel " SONOREEL_VERSION
                    "\"\n.SH NAME\nsonoreel \\- compose a film's soundtrack from its own pictures\n"
                    ".SH SYNOPSIS\n.B sonoreel\n.I COMMAND\n.RI [ OPTIONS ]\n.SH COMMANDS\n";
  for (const CLI::App* command : line.commands()) {
    out += fmt::format(".SS {}\n{}\n", command->get_name(), roff(command->get_description()));
    for (const CLI::Option* option : command->get_options()) {
      if (option == command->get_help_ptr()) continue;
      const std::string type = option->get_type_name();
      const bool takes_value = !option->get_positional() && option->get_items_expected_max() > 0;
      out += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n",
                         roff(option->get_positional() ? option->get_name() : join(flags_of(*option))),
                         roff(takes_value ? type.substr(0, type.find(':')) : ""), roff(option->get_description()));
    }
    out += ".PP\n.nf\n";
    const std::string footer = command->get_footer();
    for (const std::string_view example : split(footer, "\n")) out += roff(example) + "\n";
    out += ".fi\n";
  }
  out += ".SH PRESETS\n";
  for (const Preset& preset : presets()) out += fmt::format(".TP\n.B {}\n{}\n", preset.name, roff(preset.summary()));
  return out +
         ".SH ENVIRONMENT\n.TP\n.B XDG_CACHE_HOME\nThe cache is its subfolder sonoreel.\n.TP\n.B "
         "SONOREEL_CACHE_MB\nThe cache's bound; by default 4096.\n"
         ".TP\n.B TMPDIR\nWhere working files go; by default /var/tmp.\n.TP\n.B SONOREEL_LIBAV_LOG\nIf set, FFmpeg's "
         "own messages are printed.\n"
         ".SH EXIT STATUS\n0 is success, 1 a failed job, and 2 a wrong command or score.\n"
         ".SH SEE ALSO\nThe manual's other pages are installed under share/doc/sonoreel.\n";
}

}  // namespace sonoreel
