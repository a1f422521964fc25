#include "stages/base/formula.h"

#include <muParser.h>
#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/limits.h"
#include "stages/base/numbers.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

void define_language(mu::Parser& parser) {
  parser.DefineNameChars("0123456789_.abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
  parser.ClearConst();
  parser.DefineConst("pi", kPi);
  parser.DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser.DefineFun(
      "ceil", +[](double x) { return std::ceil(x); });
  parser.DefineFun(
      "round", +[](double x) { return std::round(x); });
  parser.DefineFun("frac", fraction);
  parser.DefineFun(
      "mod", +[](double x, double period) { return x - period * std::floor(x / period); });
  parser.DefineFun(
      "clamp", +[](double x, double low, double high) { return std::min(std::max(x, low), high); });
  parser.DefineFun("mix", mix<double>);
  parser.DefineFun("ramp", ramp);
  parser.DefineFun(
      "db", +[](double gain) { return to_db(std::max(gain, 0.0)); });
  parser.DefineFun(
      "hz", +[](double note) { return 440 * std::exp2((note - 69) / 12); });
}

[[noreturn]] void refuse(const std::string& text, size_t position, std::string_view cause) {
  const std::string shown = text.size() > 120 ? "" : fmt::format(" \"{}\"", text);
  throw UsageError("in the formula{}, at character {}: {}", shown, std::min(position, text.size()) + 1, cause);
}

[[noreturn]] void refuse(const std::string& text, const mu::ParserError& error) {
  const std::string& message = error.GetMsg();
  const size_t cut = std::min(message.find(" found at position"), message.find(" at position"));
  refuse(text, std::max(error.GetPos(), 0), message.substr(0, cut));
}

// What muparser would accept, or report obscurely, but a score must not hold.
void check_characters(const std::string& text) {
  if (text.size() > limits::kFormulaCharacters) {
    throw UsageError("the formula is longer than the limit of {} characters", limits::kFormulaCharacters);
  }
  if (trim(text).empty()) throw UsageError("the formula is empty");
  int depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    depth += (c == '(') - (c == ')');
    if (static_cast<unsigned char>(c) > 126 || c == '"' || c == 0)
      refuse(text, i, "only plain letters, digits and operators may stand here");
    if (c == ',' && depth == 0) refuse(text, i, "a comma outside a function; use a point for decimals");
    if (std::string_view("<>!=").find(c) != std::string_view::npos && text[i + 1] == '=') {
      ++i;
    } else if (c == '=') {
      refuse(text, i, "a formula cannot assign; use == to compare");
    }
  }
}

struct Evaluator {
  std::vector<double> arguments;
  mu::Parser parser;
  std::optional<double> result;  // for those arguments
};

}  // namespace

struct Formula::Parsers {
  std::string text;
  std::vector<std::string> variables;
  tbb::enumerable_thread_specific<std::unique_ptr<Evaluator>> per_thread;

  Evaluator& local() {
    auto& evaluator = per_thread.local();
    if (evaluator) return *evaluator;
    evaluator = std::make_unique<Evaluator>();
    evaluator->arguments.resize(variables.size());
    define_language(evaluator->parser);
    for (size_t i = 0; i < variables.size(); ++i) evaluator->parser.DefineVar(variables[i], &evaluator->arguments[i]);
    // muparser would fold && and || of constants through int, and so take 0.5 for false.
    evaluator->parser.EnableOptimizer(text.find_first_of("&|") == std::string::npos);
    evaluator->parser.SetExpr(text);
    return *evaluator;
  }
};

Formula::Formula(const std::string& text, std::vector<std::string> variables) : parsers_(std::make_shared<Parsers>()) {
  for (const std::string& used : variables_in(text)) {
    if (std::ranges::find(variables, used) == variables.end()) refuse_variable(text, used, variables);
  }
  parsers_->text = text;
  parsers_->variables = std::move(variables);
  try {
    parsers_->local().parser.Eval();
  } catch (const mu::ParserError& error) {
    refuse(text, error);
  }
}

std::vector<std::string> Formula::variables_in(const std::string& text) {
  check_characters(text);
  try {
    mu::Parser parser;
    define_language(parser);
    parser.SetExpr(text);
    std::vector<std::string> names;
    for (const auto& [name, address] : parser.GetUsedVar()) names.push_back(name);
    return names;
  } catch (const mu::ParserError& error) {
    // To the parser, an unknown function is a variable with a stray bracket after it.
    const size_t bracket = text.rfind('(', std::max(error.GetPos(), 0));
    if (error.GetCode() == mu::ecUNEXPECTED_PARENS && bracket > 0 && bracket < text.size() && error.GetToken() == "(") {
      const size_t start = text.find_last_of(" +-*/^(,?:<>=&|", bracket - 1) + 1;
      if (start < bracket)
        refuse(text, start, fmt::format("there is no function \"{}\"", text.substr(start, bracket - start)));
    }
    refuse(text, error);
  }
}

double Formula::operator()(std::span<const double> arguments) const {
  Evaluator& evaluator = parsers_->local();
  if (evaluator.result && std::equal(arguments.begin(), arguments.end(), evaluator.arguments.begin()))
    return *evaluator.result;
  std::ranges::copy(arguments, evaluator.arguments.begin());
  return *(evaluator.result = evaluator.parser.Eval());
}

void refuse_variable(const std::string& text, const std::string& name, const std::vector<std::string>& known) {
  const auto in_name = [&](size_t i) { return i < text.size() && (std::isalnum(text[i]) != 0 || text[i] == '_'); };
  size_t at = text.find(name);
  while (at != std::string::npos && (in_name(at - 1) || in_name(at + name.size()))) at = text.find(name, at + 1);
  refuse(text, at, fmt::format("\"{}\" is unknown; the nearest known name is \"{}\"", name, nearest_name(name, known)));
}

}  // namespace sonoreel
