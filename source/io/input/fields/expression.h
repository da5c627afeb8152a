#pragma once

#include "io/input/parameters/entry.h"
#include "mechanics/loads/load_survey.h"

#include <array>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <set>

namespace msxfem::input
{
  /// In the user's coordinates. z is 0 in 2D.
  using Position = std::array<double, 3>;

  /// Which variables the expressions so far have used.
  struct UsedVariables
  {
    bool p = false;
    bool g = false;
    bool t = false;

    /// Of an expression with z, if there is one.
    std::string place_of_z;

    std::set<std::string> grids;
    std::set<std::string> constants;
  };

  /// What a name in the key Constants stands for.
  struct NamedFormula
  {
    /// One operand, with no such name left in it.
    std::string text;

    /// The names that went into it.
    std::set<std::string> uses;
  };

  /// What expressions know besides the position.
  struct Variables
  {
    int dim = 2;

    /// Empty without a property file.
    std::function<double(const Position &)> p;
    std::function<double(const Position &)> g;

    /// Empty where a value must hold for the whole run.
    std::optional<double> t = {};

    /// Shared by all copies.
    std::shared_ptr<UsedVariables> used = std::make_shared<UsedVariables>();

    /// By name.
    std::map<std::string, std::function<double(const Position &)>> grids = {};
    std::map<std::string, NamedFormula> constants = {};
  };

  /// Whether a word in lower case has a meaning in every expression.
  bool is_reserved_word(const std::string &word);

  /// The entry's text in lower case, with the constants written out. They then count as used.
  std::string with_constants(const Entry &entry, const Variables &variables);

  /// The value of an expression that must be the same everywhere and in every step.
  double read_fixed_number(const Entry &entry, const Variables &variables);

  /// Whether a word in lower case can name a grid.
  bool can_name_a_variable(const std::string &word);

  /// The values that a quantity can take. Those at the ends are allowed.
  struct Range
  {
    double low = std::numeric_limits<double>::lowest();
    double high = std::numeric_limits<double>::max();
    const char *description = "a finite number";
  };

  constexpr Range not_negative = {0, std::numeric_limits<double>::max(), "finite and at least 0"};
  constexpr Range above_zero = {std::numeric_limits<double>::min(),
                                std::numeric_limits<double>::max(), "finite and above 0"};

  /// A formula in x, y, z, p, g, t, the named grids and the constants. Copies share one parser, so
  /// use them from one thread.
  class Expression
  {
  public:
    Expression() = default;

    /// An empty entry is zero. Refuses bad syntax, and a constant outside the range.
    Expression(const Entry &entry, const Variables &variables, const Range &range = {});

    bool is_constant() const { return !formula; }
    bool is_zero() const { return !formula && constant == 0; }

    /// Refuses a value outside the range, naming the key and the position.
    double operator()(const Position &position) const
    {
      return formula ? evaluate(position) : constant;
    }

    /// Where it is not smooth in a hull.
    Survey survey(const Hull &hull) const;

  private:
    struct Formula;

    double evaluate(const Position &position) const;

    double constant = 0;
    std::shared_ptr<Formula> formula;
  };
} // namespace msxfem::input
