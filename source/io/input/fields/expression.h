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
  };

  /// Whether a word in lower case has no other meaning in an expression.
  bool can_name_a_variable(const std::string &word);

  /// The values that a quantity can take. Those at the ends are allowed.
  struct Range
  {
    double low = std::numeric_limits<double>::lowest();
    double high = std::numeric_limits<double>::max();
    const char *description = "a finite number";
  };

  /// A formula in x, y, z, p, g, t and the named grids. Copies share one parser, so use them from
  /// one thread.
  class Expression
  {
  public:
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
