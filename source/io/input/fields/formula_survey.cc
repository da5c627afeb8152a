#include "io/input/fields/formula_survey.h"

#include "io/input/fields/enclosure.h"

#include <cctype>
#include <cmath>
#include <locale>
#include <sstream>

namespace msxfem::input
{
  namespace
  {
    /// A part of a formula. Copies share it, so a long formula is not copied at each sign.
    class Term
    {
    public:
      template <typename Function>
      Term(Function function) : shared(std::make_shared<const Evaluate>(std::move(function)))
      {
      }

      Enclosure operator()(const Enclosures &in) const { return (*shared)(in); }

    private:
      using Evaluate = std::function<Enclosure(const Enclosures &)>;
      std::shared_ptr<const Evaluate> shared;
    };

    using Operation =
        std::function<Enclosure(const Enclosures &, const Enclosure &, const Enclosure &)>;

    Term constant_term(const double value)
    {
      return [value](const Enclosures &) { return Enclosure::constant(value); };
    }

    Term combine(const Operation &operation, const Term &a, const Term &b)
    {
      return [=](const Enclosures &in) { return operation(in, a(in), b(in)); };
    }

    Term sum_term(const Term &a, const double factor, const Term &b)
    {
      return [=](const Enclosures &in) { return in.sum(a(in), factor, b(in)); };
    }

    Term negative(const Term &a)
    {
      return sum_term(constant_term(0), -1, a);
    }

    Term floor_term(const Term &a)
    {
      return [=](const Enclosures &in) { return in.floor(a(in)); };
    }

    Term branch(const Term &test, const Term &yes, const Term &no)
    {
      return [=](const Enclosures &in)
      {
        const Enclosure taken = yes(in);
        return in.choose(test(in), taken, no(in), taken);
      };
    }

    /// One of three numbers, as a is below, at or above b.
    Operation comparison(const double below, const double at, const double above)
    {
      return [=](const Enclosures &in, const Enclosure &a, const Enclosure &b)
      {
        return in.choose(in.sum(a, -1, b), Enclosure::constant(below), Enclosure::constant(at),
                         Enclosure::constant(above));
      };
    }

    Operation extreme(const bool is_least)
    {
      return [=](const Enclosures &in, const Enclosure &a, const Enclosure &b)
      {
        Enclosure result = in.choose(in.sum(a, -1, b), is_least ? a : b, a, is_least ? b : a);
        if (!result.is_linear)
        {
          result.low = is_least ? std::min(a.low, b.low) : std::max(a.low, b.low);
          result.high = is_least ? std::min(a.high, b.high) : std::max(a.high, b.high);
        }
        return result.is_constant() ? Enclosure::constant(result.low) : result;
      };
    }

    Term binary_term(const std::string &sign, const Term &a, const Term &b)
    {
      const auto truth = [](const Term &term)
      { return combine(comparison(1, 0, 1), term, constant_term(0)); };
      if (sign == "||")
        return branch(a, constant_term(1), truth(b));
      if (sign == "&&")
        return branch(a, truth(b), constant_term(0));
      if (sign == "+" || sign == "-")
        return sum_term(a, sign == "+" ? 1 : -1, b);
      if (sign == "*" || sign == "/")
        return combine(&Enclosures::product, a,
                       sign == "*" ? b : combine(&Enclosures::power, b, constant_term(-1)));
      if (sign == "!=")
        return combine(comparison(1, 0, 1), a, b);
      return combine(comparison(sign[0] == '<', sign.back() == '=', sign[0] == '>'), a, b);
    }

    Term unknown_term()
    {
      return [](const Enclosures &)
      {
        Enclosure result = Enclosure::opaque();
        result.survey.needs_samples = true;
        return result;
      };
    }

    Term function_term(const std::string &name, const std::vector<Term> &arguments)
    {
      static const std::map<std::string, double (*)(double)> smooth = {
          {"exp", std::exp},     {"log", std::log},   {"ln", std::log},    {"log2", std::log2},
          {"log10", std::log10}, {"tanh", std::tanh}, {"sinh", std::sinh}, {"cosh", std::cosh},
          {"atan", std::atan},   {"erf", std::erf},   {"erfc", std::erfc}};
      const Term &a = arguments[0];
      const auto sine = [&](const double phase) -> Term
      {
        return [angle = sum_term(a, phase, constant_term(std::acos(0.)))](const Enclosures &in)
        { return in.sine(angle(in)); };
      };
      const auto rounded = [&] { return floor_term(sum_term(a, 0.5, constant_term(1))); };
      if (const auto found = smooth.find(name); found != smooth.end())
        return [a, function = found->second](const Enclosures &in)
        { return in.apply(function, a(in), 1); };
      if (name == "sin" || name == "cos")
        return sine(name == "cos");
      if (name == "tan")
        return binary_term("/", sine(0), sine(1));
      if (name == "sqrt" || name == "pow")
        return combine(&Enclosures::power, a, name == "pow" ? arguments[1] : constant_term(0.5));
      if (name == "abs")
        return [a, greatest = extreme(false)](const Enclosures &in)
        {
          const Enclosure value = a(in);
          Enclosure result = greatest(in, value, in.sum(Enclosure::constant(0), -1, value));
          result.low = std::max(result.low, 0.);
          return result;
        };
      if (name == "sign")
        return combine(comparison(-1, 0, 1), a, constant_term(0));
      if (name == "floor" || name == "ceil")
        return name == "floor" ? floor_term(a) : negative(floor_term(negative(a)));
      if (name == "int" || name == "rint")
        return rounded();
      if (name == "if")
        return branch(rounded(), arguments[1], arguments[2]);
      if (name == "min" || name == "max")
      {
        Term result = a;
        for (std::size_t i = 1; i < arguments.size(); ++i)
          result = combine(extreme(name == "min"), result, arguments[i]);
        return result;
      }
      return unknown_term();
    }

    Term grid_term(const std::function<double(const Position &)> &grid)
    {
      const auto *values = grid.target<GridValues>();
      if (!values)
        return unknown_term();
      return [kept = *values](const Enclosures &in) { return in.of_grid(kept.at, kept.planes); };
    }

    /// Recursive descent, with muParser's precedence.
    class TermReader
    {
    public:
      TermReader(const std::string &text, const Variables &variables)
          : text(text), variables(variables)
      {
      }

      Term read()
      {
        const Term whole = conditional();
        return next() == '\0' ? whole : unknown_term();
      }

    private:
      char next()
      {
        while (text[at] > '\0' && text[at] <= ' ')
          ++at;
        return text[at];
      }

      bool accept(const std::string &sign)
      {
        const bool is_there = next() == sign[0] && text.compare(at, sign.size(), sign) == 0;
        at += is_there ? sign.size() : 0;
        return is_there;
      }

      Term conditional()
      {
        Term test = binary(0);
        if (!accept("?"))
          return test;
        const Term yes = conditional();
        accept(":");
        return branch(test, yes, conditional());
      }

      Term binary(const std::size_t level)
      {
        static const std::vector<std::vector<std::string>> levels = {
            {"||"}, {"&&"}, {"<=", ">=", "==", "!=", "<", ">"}, {"+", "-"}, {"*", "/"}};
        if (level == levels.size())
          return signed_power();
        Term result = binary(level + 1);
        for (std::size_t i = 0; i < levels[level].size();)
          if (const std::string &sign = levels[level][i++]; accept(sign))
          {
            result = binary_term(sign, result, binary(level + 1));
            i = 0;
          }
        return result;
      }

      Term signed_power()
      {
        if (accept("-"))
          return negative(signed_power());
        accept("+");
        const Term base = primary();
        return accept("^") ? combine(&Enclosures::power, base, signed_power()) : base;
      }

      Term primary()
      {
        if (accept("("))
        {
          Term inner = conditional();
          accept(")");
          return inner;
        }
        if (std::isdigit(next()) != 0 || next() == '.')
          return number();
        const std::size_t first = at;
        while (std::isalnum(text[at]) != 0 || text[at] == '_')
          ++at;
        const std::string name = text.substr(first, at - first);
        if (!accept("("))
          return variable(name);
        std::vector<Term> arguments = {conditional()};
        while (accept(","))
          arguments.push_back(conditional());
        accept(")");
        return function_term(name, arguments);
      }

      Term number()
      {
        std::istringstream stream(text.substr(at) + ' ');
        stream.imbue(std::locale::classic());
        double value = 0;
        if (!(stream >> value))
          return unknown_term();
        at += stream.tellg();
        return constant_term(value);
      }

      Term variable(const std::string &name) const
      {
        if (name == "x" || name == "y" || name == "z")
          return [axis = name[0] - 'x'](const Enclosures &in) { return in.coordinate(axis); };
        if (name == "t")
          return constant_term(variables.t.value_or(0));
        if (name == "pi" || name == "_pi" || name == "_e")
          return constant_term(name == "_e" ? std::exp(1.) : std::acos(-1.));
        if (name == "g")
          return [](const Enclosures &) { return Enclosure::opaque(); };
        if (name == "p")
          return grid_term(variables.p);
        const auto grid = variables.grids.find(name);
        return grid == variables.grids.end() ? unknown_term() : grid_term(grid->second);
      }

      const std::string &text;
      const Variables &variables;
      std::size_t at = 0;
    };
  } // namespace

  Surveyor survey_formula(const std::string &formula, const Variables &variables)
  {
    return [term = TermReader(formula, variables).read()](const Hull &hull)
    { return term(Enclosures(hull)).survey; };
  }
} // namespace msxfem::input
