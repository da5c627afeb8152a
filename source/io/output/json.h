#pragma once

#include <string>
#include <type_traits>
#include <vector>

namespace msxfem
{
  /// A JSON value as text. Boost's property tree would write numbers as strings.
  class Json
  {
  public:
    using Members = std::vector<std::pair<std::string, Json>>;

    Json(bool value) : text(value ? "true" : "false") {}
    Json(double value);
    Json(const std::string &value);
    Json(const char *value) : Json(std::string(value)) {}

    template <typename Integer, typename = std::enable_if_t<std::is_integral_v<Integer>>>
    Json(const Integer value) : text(std::to_string(value))
    {
    }

    /// On one line, or with `is_long` one line for each member or item.
    static Json object(const Members &members, bool is_long = false);
    static Json array(const std::vector<Json> &items, bool is_long = false);

    /// The first `n` numbers of anything with an index operator.
    template <typename Numbers>
    static Json numbers(const Numbers &values, const int n)
    {
      std::vector<Json> items;
      items.reserve(n);
      for (int i = 0; i < n; ++i)
        items.emplace_back(values[i]);
      return array(items);
    }

    std::string text;

  private:
    Json() = default;
    static Json enclose(char open, const std::vector<std::string> &parts, char close, bool is_long);
  };
} // namespace msxfem
