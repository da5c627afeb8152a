#include "io/input/fields/expression.h"

#include "io/input/fields/formula_survey.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"

#include <muParser.h>

#include <cmath>

namespace msxfem::input
{
  namespace
  {
    /// The functions that deal.II's FunctionParser adds to muParser's own.
    void define_functions(mu::Parser &parser)
    {
      parser.DefineConst("pi", std::acos(-1.));
      parser.DefineFun(
          "if",
          +[](double condition, double a, double b) { return std::round(condition) != 0 ? a : b; });
      parser.DefineFun(
          "pow", +[](double a, double b) { return std::pow(a, b); });
      parser.DefineFun(
          "log", +[](double a) { return std::log(a); });
      parser.DefineFun(
          "int", +[](double a) { return std::round(a); });
      parser.DefineFun(
          "ceil", +[](double a) { return std::ceil(a); });
      parser.DefineFun(
          "floor", +[](double a) { return std::floor(a); });
      parser.DefineFun(
          "cot", +[](double a) { return 1 / std::tan(a); });
      parser.DefineFun(
          "csc", +[](double a) { return 1 / std::sin(a); });
      parser.DefineFun(
          "sec", +[](double a) { return 1 / std::cos(a); });
      parser.DefineFun(
          "erf", +[](double a) { return std::erf(a); });
      parser.DefineFun(
          "erfc", +[](double a) { return std::erfc(a); });
    }

    /// muParser reads 4 < y < 6 as (4 < y) < 6, which is always true.
    void refuse_chained_comparison(const Entry &entry)
    {
      // For each open parenthesis, whether its present operand has a comparison.
      std::vector<bool> has_comparison = {false};
      char before = ' ';
      for (const char c : entry.text)
      {
        if (c == '(')
          has_comparison.push_back(false);
        else if (c == ')' && has_comparison.size() > 1)
          has_comparison.pop_back();
        else if (contains(",?:&|", {&c, 1}))
          has_comparison.back() = false;
        else if (contains("<>=", {&c, 1}) && !contains("<>=", {&before, 1}))
        {
          if (has_comparison.back())
            refuse(entry.place, in_quotes(entry.text) + " has a chain of comparisons. Join them "
                                                        "with &&, as in 4 < y && y < 6.");
          has_comparison.back() = true;
        }
        before = c;
      }
    }

    /// The formula as muParser wants it. Refuses what muParser would take in another sense than
    /// the user's: a comma starts a second formula there, and = assigns.
    std::string normalise(const Entry &entry, const Variables &variables)
    {
      const std::string text = with_constants(entry, variables);
      std::string formula;
      int depth = 0;
      for (std::size_t i = 0; i < text.size(); ++i)
      {
        const char c = text[i];
        const char before = i > 0 ? text[i - 1] : ' ';
        const char after = i + 1 < text.size() ? text[i + 1] : ' ';
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        if (c == ',' && depth <= 0)
          refuse(entry.place, in_quotes(entry.text) +
                                  " has a comma. Write a decimal point, no thousands separators, "
                                  "and semicolons between components.");
        if (c == '=' && after != '=' && !contains("<>!=", {&before, 1}))
          refuse(entry.place, in_quotes(entry.text) + " has a single =. Compare with ==.");
        if (c == '*' && after == '*')
          refuse(entry.place, in_quotes(entry.text) + " has **. Write a power with ^.");
        if (c == '(')
          formula.erase(formula.find_last_not_of(" \t") + 1);
        if ((c == '&' || c == '|') && before != c && after != c)
          formula += c;
        const bool is_fortran_exponent = c == 'd' && (is_digit(before) || before == '.') &&
                                         (is_digit(after) || after == '+' || after == '-');
        formula += is_fortran_exponent ? 'e' : c;
      }
      refuse_chained_comparison(entry);
      return formula;
    }
  } // namespace

  bool is_reserved_word(const std::string &word)
  {
    mu::Parser parser;
    define_functions(parser);
    return is_one_of(word, {"x", "y", "z", "p", "g", "t", "free"}) ||
           parser.GetFunDef().count(word) > 0 || parser.GetConst().count(word) > 0;
  }

  bool can_name_a_variable(const std::string &word)
  {
    const std::size_t digits = std::min(word.find_first_of("0123456789"), word.size());
    return digits > 0 && is_letter(word[0]) &&
           word.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") >= digits &&
           word.find_first_not_of("0123456789", digits) == std::string::npos &&
           !is_reserved_word(word);
  }

  std::string with_constants(const Entry &entry, const Variables &variables)
  {
    // With the point among them, the e of 1.e5 is no word.
    constexpr const char *word_characters = "abcdefghijklmnopqrstuvwxyz_0123456789.";
    const std::string text = lower_case(entry.text);
    std::string whole;
    for (std::size_t at = 0; at < text.size();)
    {
      const std::size_t end =
          std::clamp(text.find_first_not_of(word_characters, at), at + 1, text.size());
      const std::string word = text.substr(at, end - at);
      at = end;
      const auto found = variables.constants.find(word);
      if (found == variables.constants.end())
      {
        whole += word;
        continue;
      }
      whole += found->second.text;
      variables.used->constants.insert(word);
      variables.used->constants.insert(found->second.uses.begin(), found->second.uses.end());
      if (whole.size() >= limits::formula_characters)
        refuse(entry.place, "with its constants written out, the formula has over " +
                                to_text(limits::formula_characters) + " characters. Shorten it.");
    }
    return whole;
  }

  double read_fixed_number(const Entry &entry, const Variables &variables)
  {
    const Expression value(entry, variables);
    if (!value.is_constant())
      refuse(entry.place, in_quotes(entry.text) + " changes from place to place. Write a number, "
                                                  "or a formula of numbers and constants.");
    return value({});
  }

  struct Expression::Formula
  {
    mu::Parser parser;
    Position position = {};
    double p = 0;
    double g = 0;
    double t = 0;
    std::map<std::string, double> grid_values;

    /// Holds only the variables that the formula uses.
    Variables variables;
    Range range;
    std::string place;

    /// Made when it is first needed, as only loads are surveyed.
    Surveyor survey;

    /// Whether the formula depends on the position.
    bool parse(const Entry &entry)
    {
      define_functions(parser);
      parser.DefineVar("x", position.data());
      parser.DefineVar("y", position.data() + 1);
      parser.DefineVar("z", position.data() + 2);
      parser.DefineVar("p", &p);
      parser.DefineVar("g", &g);
      parser.DefineVar("t", &(t = variables.t.value_or(0)));
      for (const auto &[name, grid] : variables.grids)
        parser.DefineVar(name, &grid_values[name]);
      // The optimiser expands a * (x - b), which loses digits in map coordinates.
      parser.EnableOptimizer(false);
      parser.SetExpr(normalise(entry, variables));
      parser.Eval();
      variables.constants.clear();

      const mu::varmap_type used = parser.GetUsedVar();
      if (used.count("p") == 0)
        variables.p = nullptr;
      else if (!variables.p)
        refuse(place,
               "the expression uses p, which comes from a grid. Set Material/Property file.");
      if (used.count("g") == 0)
        variables.g = nullptr;
      if (used.count("t") == 0)
        variables.t.reset();
      else if (!variables.t)
        refuse(place, "the expression uses t, but only loads and the faces' strength can change "
                      "from step to step, and not the material or the in-situ state.");
      for (const auto &[name, value] : grid_values)
        if (used.count(name) == 0)
          variables.grids.erase(name);
        else
          variables.used->grids.insert(name);
      variables.used->p |= used.count("p") > 0;
      variables.used->g |= used.count("g") > 0;
      variables.used->t |= used.count("t") > 0;
      if (used.count("z") > 0)
        variables.used->place_of_z = place;
      return used.size() > used.count("t");
    }

    double checked_value(const bool name_position) const
    {
      const double value = parser.Eval();
      if (value >= range.low && value <= range.high)
        return value;
      std::string problem = "the value is " + (std::isnan(value) ? "NaN" : to_text(value));
      if (name_position)
        problem += " at (" + to_text(position[0]) + ", " + to_text(position[1]) +
                   (variables.dim == 3 ? ", " + to_text(position[2]) : "") + ")";
      if (variables.t)
        problem += " for t = " + to_text(t) + (t == 0 ? ", which is the in-situ state" : "");
      if (variables.p)
        problem += ", where p = " + to_text(p);
      for (const auto &[name, grid] : variables.grids)
        problem += ", where " + name + " = " + to_text(grid_values.at(name));
      refuse(place, problem + ". Make it " + range.description +
                        (name_position ? " throughout the box." : "."));
    }
  };

  Expression::Expression(const Entry &entry, const Variables &variables, const Range &range)
  {
    if (entry.empty())
      return;
    formula = std::make_shared<Formula>();
    formula->variables = variables;
    formula->range = range;
    formula->place = entry.place;
    try
    {
      if (!formula->parse(entry))
      {
        constant = formula->checked_value(false);
        formula.reset();
      }
    }
    catch (const mu::ParserError &error)
    {
      std::string cause(trim(error.GetMsg()));
      if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN)
        cause = in_quotes(trim(error.GetToken())) + " is unknown";
      cause.erase(cause.find_last_not_of('.') + 1);
      std::string names;
      for (const auto &[name, grid] : variables.grids)
        names += name + ", ";
      for (const auto &[name, named] : variables.constants)
        names += name + ", ";
      refuse(entry.place, "cannot read " + in_quotes(entry.text) + " (" + cause +
                              "). Write a number without a unit, or a formula in " + names +
                              "x, y, z, p and g, "
                              "and for a load t.");
    }
  }

  Survey Expression::survey(const Hull &hull) const
  {
    if (formula && !formula->survey)
      formula->survey = survey_formula(formula->parser.GetExpr(), formula->variables);
    return formula ? formula->survey(hull) : Survey();
  }

  double Expression::evaluate(const Position &position) const
  {
    formula->position = position;
    if (formula->variables.p)
      formula->p = formula->variables.p(position);
    if (formula->variables.g)
      formula->g = formula->variables.g(position);
    for (const auto &[name, grid] : formula->variables.grids)
      formula->grid_values[name] = grid(position);
    return formula->checked_value(true);
  }
} // namespace msxfem::input
