#include "pipeline/cli/command_line.h"
#include "pipeline/score/schema.h"
#include "stages/base/limits.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

// CLI11's own ranges let "nan" through.
CLI::Validator between(double low, double high) {
  return {[=](const std::string& text) {
            const auto number = parse_number(text);
            if (!number) return fmt::format("takes a plain number, and not \"{}\"", text);
            return number >= low && number <= high ? ""
                                                   : fmt::format("is {}, but the limit is {} to {}", text, low, high);
          },
          ""};
}

// Frame rates are also written like 24000/1001.
std::string without_fraction(const std::string& text) {
  const auto terms = split(text, "/");
  if (terms.size() != 2) return text;
  const auto above = parse_number(terms[0]);
  const auto below = parse_number(terms[1]);
  return above && below && *below > 0 ? fmt::format("{}", *above / *below) : text;
}

// A flag that is short for --set KEY=VALUE, and has that key's help.
void add_shorthand(CLI::App& command, Arguments& arguments, const std::string& flag, const std::string& path,
                   const std::string& value_name) {
  Keys keys = score_keys();
  Key key;
  for (const std::string_view step : split(path, ".")) {
    key = *std::ranges::find(keys, step, &Key::name);
    keys = key.members;
  }
  const auto assign = [&arguments, path, flag](const std::string& value) {
    arguments.score.assignments.push_back({path + "=" + value, flag});
  };
  if (key.type == Key::Type::kFlag) {
    command.add_flag_callback(
        flag, [assign] { assign("true"); }, key.help);
  } else {
    command.add_option_function<std::string>(flag, assign, key.help)
        ->type_name(key.type == Key::Type::kChoice ? join(key.choices, "|") : value_name);
  }
}

void add_score_options(CLI::App& command, Arguments& arguments) {
  auto* preset =
      command.add_option("-p,--preset", arguments.score.preset, "A built-in score; `sonoreel presets` lists them.")
          ->type_name("NAME");
  command.add_option("-c,--config", arguments.score.config, "A score file.")->type_name("FILE")->excludes(preset);
  command
      .add_option_function<std::vector<std::string>>(
          "--set",
          [&arguments](const auto& all) {
            for (const std::string& text : all) arguments.score.assignments.push_back({text, "--set"});
          },
          "Change one key of the score; repeat for more. `sonoreel keys` lists them.")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  add_shorthand(command, arguments, "--style", "style", "NAME");
  add_shorthand(command, arguments, "--soundfont", "soundfont", "FILE");
  add_shorthand(command, arguments, "--seed", "seed", "N");
  add_shorthand(command, arguments, "--key", "compose.key", "KEY");
  add_shorthand(command, arguments, "--tempo", "compose.tempo", "BPM");
  add_shorthand(command, arguments, "--from", "from", "TIME");
  add_shorthand(command, arguments, "--to", "to", "TIME");
  if (command.get_name() != "batch") {
    add_shorthand(command, arguments, "--take", "take", "FILE");
    add_shorthand(command, arguments, "--notes", "notes", "FILE");
  }
  add_shorthand(command, arguments, "--fit", "fit", "");
  command.add_option("--threads", arguments.threads, "Use at most this many cores; by default all.")
      ->type_name("N")
      ->check(between(1, 4096));
  command.add_flag("--no-cache", arguments.no_cache, "Neither read nor write the cache.");
  command.add_flag("-q,--quiet", arguments.quiet, "Print only warnings and errors.");
}

void add_input_options(CLI::App& command, Film::Options& film, EditListPaths& lists) {
  command.add_option("--duration", film.duration, "How long a still lasts.")
      ->type_name("SECONDS")
      ->check(between(0.001, limits::kFilmSeconds));
  command.add_option("--frame-rate", film.frame_rate, "Frames a second, for a folder or a pattern; by default 25.")
      ->type_name("FPS")
      ->transform(without_fraction)
      ->check(between(0.001, 1000));
  command
      .add_option("--cuts", lists.cuts,
                  "Take the cuts from an EDL, OpenTimelineIO, Final Cut XML, PySceneDetect's CSV, Audacity's labels or "
                  "a list of times.")
      ->type_name("FILE");
  command.add_option("--hits", lists.hits, "Strike at the markers of such a file.")->type_name("FILE");
}

void add_delivery_options(CLI::App& command, Arguments& arguments) {
  add_shorthand(command, arguments, "--original", "output.original", "");
  add_shorthand(command, arguments, "--loudness", "output.loudness", "LUFS|NAME");
  add_shorthand(command, arguments, "--sample-rate", "output.sample_rate", "");
  add_shorthand(command, arguments, "--bits", "output.bits", "");
  add_shorthand(command, arguments, "--overlay", "output.overlay", "");
  command.add_flag("--reencode", arguments.job.reencode,
                   "Encode the picture again, as H.264 or VP9, instead of copying it.");
}

constexpr const char* kInputHelp = "A film, a folder of frames, a pattern like shot_%04d.exr, or a still.";
constexpr const char* kOverwriteHelp = "Replace outputs that exist. An input is never replaced.";

void declare_score(CLI::App& app, Arguments& arguments) {
  ScoreJob& job = arguments.job;
  CLI::App& command = *app.add_subcommand("score", "Compose a film's soundtrack.");
  command.add_option("INPUT", job.input, kInputHelp)->required()->type_name("");
  command
      .add_option("-o,--output", job.output,
                  "A film (.mp4 .mov .mkv .webm), the score alone (.wav .flac .aiff .ogg), or a folder. By default "
                  "NAME.scored.EXT beside the input.")
      ->type_name("FILE");
  command.add_flag("--overwrite", job.overwrite, kOverwriteHelp);
  add_score_options(command, arguments);
  add_input_options(command, job.film, job.lists);
  add_delivery_options(command, arguments);
  command.add_option("--stems", job.stems, "Also write one WAV for each layer here.")->type_name("FOLDER");
  command.add_option("--midi", job.midi, "Also write the notes, the tempo map and the cuts as MIDI.")
      ->type_name("FILE");
  command
      .add_option("--save-cuts", job.saved_cuts,
                  "Also write the shots as an .edl, an .otio or a .txt, which --cuts reads.")
      ->type_name("FILE");
  command
      .add_option("--save-take", job.saved_take,
                  "Also write the take, which --take plays again and carries through a re-cut.")
      ->type_name("FILE");
  command.add_option("--report", job.report, "Also write the shots, sections, tempo, chords and loudness as JSON.")
      ->type_name("FILE");
  command.footer(
      "Examples:\n  sonoreel score cut.mp4\n  sonoreel score cut.mov --preset tension --key 'D dorian' --seed 2 -o "
      "take2.mov\n"
      "  sonoreel score cut.mov -o score.wav --stems stems --loudness ebu\n  sonoreel score interview.mp4 --original "
      "duck\n"
      "  sonoreel score cut1.mov --save-take cut1.take && sonoreel score cut2.mov --take cut1.take\n"
      "  sonoreel score painting.png --duration 30 --preset painting -o painting.wav");
}

void declare_draw(CLI::App& app, Arguments& arguments) {
  DrawJob& job = arguments.draw;
  CLI::App& command = *app.add_subcommand("draw", "Draw an image of a score, or what a layer plays after its filters.");
  command.add_option("INPUT", job.input, "As for score; not needed for an image that uses no film.")->type_name("");
  auto* image = command.add_option("--image", job.image, "The image to draw.")->type_name("NAME");
  auto* layer =
      command.add_option("--layer", job.layer, "The layer to draw. One that plays no image gives a spectrogram.")
          ->type_name("NAME")
          ->excludes(image);
  command.add_flag("--spectrogram", job.spectrogram, "Draw the spectrogram of the whole score instead.")
      ->excludes(image)
      ->excludes(layer);
  command.add_option("-o,--output", job.output, "The PNG to write.")->type_name("FILE")->required();
  command.add_flag("--overwrite", job.overwrite, kOverwriteHelp);
  command.add_option("--depth", job.depth, "Bits to a value. packed is 16-bit grey in 8-bit RGB.")
      ->type_name("8|16|packed")
      ->check(CLI::IsMember({"8", "16", "packed"}).description(""));
  command.add_option("--width", job.width, "By default a pixel for each column.")
      ->type_name("PIXELS")
      ->check(between(1, limits::kStillSide));
  command.add_option("--height", job.height, "By default a pixel for each row.")
      ->type_name("PIXELS")
      ->check(between(1, limits::kLines));
  add_score_options(command, arguments);
  add_input_options(command, job.film, job.lists);
  command.footer(
      "Examples:\n  sonoreel draw cut.mp4 --preset paper --image film -o summary.png\n  sonoreel draw cut.mp4 --layer "
      "pad -o pad.png");
}

void declare_batch(CLI::App& app, Arguments& arguments) {
  BatchJob& batch = arguments.batch;
  CLI::App& command = *app.add_subcommand("batch", "Score every clip in a folder, skipping those that are finished.");
  command.add_option("INPUTS", batch.inputs, "Folders of clips, or clips.")->required()->type_name("");
  command.add_option("-o,--output", batch.output, "The folder in which the tree is mirrored.")
      ->type_name("FOLDER")
      ->required();
  command.add_flag("-r,--recursive", batch.recursive, "Look in subfolders too.");
  command.add_flag("--overwrite", arguments.job.overwrite,
                   "Also replace files that no batch wrote, or that have been changed since.");
  command.add_flag("--force", batch.force, "Score finished clips again.");
  command.add_option("--format", batch.format, "The outputs' extension, such as wav; by default as for score.")
      ->type_name("EXT");
  command.add_flag("--same-key", batch.same_key,
                   "Give every clip the first one's style, key and tempo, so that they can be cut together.");
  command
      .add_option("--shard", batch.shard, "Take only part I of N, from 1. Every machine splits a folder the same way.")
      ->type_name("I/N");
  add_score_options(command, arguments);
  add_input_options(command, arguments.job.film, arguments.job.lists);
  command.get_option("--duration")->description("Score stills too, each this long.");
  command.get_option("--frame-rate")->description("Score each subfolder of frames too, at this rate.");
  command.get_option("--cuts")->description(
      "A cut list for every clip, or a folder with one for each, such as NAME.edl.");
  command.get_option("--hits")->description("Markers for every clip, or a folder likewise.");
  add_delivery_options(command, arguments);
  command.add_option("--stems", arguments.job.stems, "Also write each clip's stems, in a mirrored tree here.")
      ->type_name("FOLDER");
  command.add_option("--midi", arguments.job.midi, "Also write each clip's MIDI file, in a mirrored tree here.")
      ->type_name("FOLDER");
  command
      .add_option("--save-cuts", arguments.job.saved_cuts,
                  "Also write each clip's shots as an EDL, in a mirrored tree here.")
      ->type_name("FOLDER");
  command
      .add_option("--take", batch.takes,
                  "A folder with a take for each clip, such as NAME.take, or one take for every clip.")
      ->type_name("FOLDER");
  command.add_option("--save-take", arguments.job.saved_take, "Also write each clip's take, in a mirrored tree here.")
      ->type_name("FOLDER");
  command.add_option("--report", batch.report, "Write what became of every clip as JSON.")->type_name("FILE");
  command.footer(
      "Examples:\n  sonoreel batch clips -o scored --recursive\n  sonoreel batch clips -o scored --same-key --format "
      "wav --report batch.json\n  sonoreel batch clips -o scored --shard 2/8");
}

void declare_preview(CLI::App& app, Arguments& arguments) {
  PreviewJob& preview = arguments.preview;
  CLI::App& command = *app.add_subcommand("preview", "Try scores on a film in the browser, and hear each change.");
  command.add_option("INPUT", arguments.job.input, kInputHelp)->required()->type_name("");
  command
      .add_option("-o,--output", arguments.job.output, "Where the page saves and exports; by default beside the input.")
      ->type_name("FOLDER");
  command.add_option("--port", preview.port, "The port on 127.0.0.1; by default any free one.")
      ->type_name("N")
      ->check(between(0, 65535));
  command.add_flag("--no-open", preview.no_open, "Print the address without opening a browser.");
  command.add_option("--player", preview.player, "Play the scored film in this player instead.")
      ->type_name("mpv|ffplay")
      ->check(CLI::IsMember({"mpv", "ffplay"}).description(""));
  add_score_options(command, arguments);
  add_input_options(command, arguments.job.film, arguments.job.lists);
  add_delivery_options(command, arguments);
  command.footer(
      "Examples:\n  sonoreel preview cut.mp4\n  sonoreel preview cut.mp4 --config mine.toml\n  sonoreel preview "
      "cut.mov --player mpv");
}

void declare_small_commands(CLI::App& app, Arguments& arguments) {
  const auto with_topic = [&](const char* name, const char* help, const char* topic, const char* topic_help,
                              const char* examples) {
    CLI::App& command = *app.add_subcommand(name, help);
    command.footer(std::string("Examples:\n") + examples);
    return command.add_option(topic, arguments.topic, topic_help)->type_name("");
  };
  with_topic("presets", "List the presets, or print one to start a score from.", "NAME", "The preset to print.",
             "  sonoreel presets\n  sonoreel presets ambient > mine.toml");
  with_topic("styles", "List the styles and how a film chooses one, or print one to start your own from.", "NAME",
             "The style to print.", "  sonoreel styles\n  sonoreel styles piano > mine.toml");
  with_topic("keys", "Print the reference of score keys and signals.", "TOPIC",
             "A table, a type or signals; by default everything.",
             "  sonoreel keys compose\n  sonoreel keys sonograph");
  CLI::App& rhythm = *app.add_subcommand("rhythm", "Print the ratio and the cells of a geometric rhythm.");
  rhythm.add_option("N", arguments.n, "It has N + 1 cells.")->required()->type_name("");
  rhythm.add_option("K", arguments.k, "The last K + 1 last as long as the first.")->required()->type_name("");
  rhythm.footer("Examples:\n  sonoreel rhythm 6 2");
  with_topic("cache", "Show the cache, or clear it.", "ACTION", "show, the default, or clear.",
             "  sonoreel cache\n  sonoreel cache clear")
      ->check(CLI::IsMember({"show", "clear"}).description(""));
  with_topic("completion", "Print a shell's completion script.", "SHELL", "bash, zsh or fish.",
             "  source <(sonoreel completion bash)")
      ->required()
      ->check(CLI::IsMember({"bash", "zsh", "fish"}).description(""));
  with_topic("help", "Print this help, or a command's.", "COMMAND", "The command to explain.", "  sonoreel help score");
  app.add_subcommand("man", "Print the manual page.")->footer("Examples:\n  sonoreel man | man -l -");
}

// An option that the command does not have explains most other faults, such as a required one that is missing.
void refuse_unknown_option(const CLI::App& app) {
  const CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands()[0];
  std::vector<std::string> known;
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  for (const std::string& word : app.remaining(true)) {
    if (!word.starts_with("--") || word == "--") continue;
    const std::string flag = word.substr(0, word.find('='));
    const std::string name = &command == &app ? "sonoreel" : "sonoreel " + command.get_name();
    throw UsageError("there is no option {}; the nearest is {}, and `{} --help` lists them", flag,
                     nearest_name(flag, known), name);
  }
}

}  // namespace

void declare_command_line(CLI::App& app, Arguments& arguments) {
  app.name("sonoreel");
  app.description("Composes a film's soundtrack from its own pictures.");
  app.set_version_flag("--version", "sonoreel " SONOREEL_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  declare_score(app, arguments);
  declare_preview(app, arguments);
  declare_batch(app, arguments);
  declare_draw(app, arguments);
  declare_small_commands(app, arguments);
  app.footer(
      "Examples:\n  sonoreel score cut.mp4\n  sonoreel preview cut.mp4\n  sonoreel batch clips -o scored\n\n"
      "`sonoreel COMMAND --help` has more. Exit 0 is success, 1 a failed job, 2 a wrong command or score.");
}

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app;
  declare_command_line(app, arguments);
  std::vector<std::string> commands;
  for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
  if (argc > 1 && argv[1][0] != '-' && std::ranges::count(commands, argv[1]) == 0) {
    const bool film = is_film_name(argv[1]);
    throw UsageError("there is no command \"{}\"; try `sonoreel {}{}`", argv[1], film ? "score " : "",
                     film ? argv[1] : nearest_name(argv[1], commands));
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error), std::nullopt;
    refuse_unknown_option(app);
    throw UsageError("{}; see `sonoreel {}--help`", error.what(),
                     app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ");
  }
  if (app.get_subcommands().empty()) {
    std::fputs(app.help().c_str(), stderr);
    throw UsageError("give a command");
  }
  arguments.command = app.get_subcommands()[0]->get_name();
  if (arguments.command == "help") {
    if (!arguments.topic.empty() && std::ranges::count(commands, arguments.topic) == 0) {
      throw UsageError("there is no command \"{}\"; try `sonoreel help {}`", arguments.topic,
                       nearest_name(arguments.topic, commands));
    }
    const std::array words = {argv[0], arguments.topic.empty() ? "--help" : arguments.topic.c_str(), "--help"};
    return parse_arguments(arguments.topic.empty() ? 2 : 3, words.data());
  }
  if (arguments.command == "draw" && arguments.draw.image.empty() && arguments.draw.layer.empty() &&
      !arguments.draw.spectrogram) {
    throw UsageError("draw needs --image NAME, --layer NAME or --spectrogram");
  }
  return arguments;
}

}  // namespace sonoreel
