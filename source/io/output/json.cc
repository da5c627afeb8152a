#include "io/output/json.h"

#include "io/output/number_text.h"
#include "io/output/utf8.h"

#include <cmath>

namespace msxfem
{
  Json::Json(const double value) : text(std::isfinite(value) ? exact(value) : "null") {}

  Json::Json(const std::string &value) : text("\"")
  {
    for (const char c : valid_utf8(value))
      if (c == '"' || c == '\\')
        text += {'\\', c};
      else if (c >= 0 && c < ' ')
        text += {'\\', 'u', '0', '0', "01"[c / 16], "0123456789abcdef"[c % 16]};
      else
        text += c;
    text += '"';
  }

  Json Json::enclose(const char open, const std::vector<std::string> &parts, const char close,
                     const bool is_long)
  {
    Json result;
    result.text = open;
    for (const std::string &part : parts)
    {
      if (&part != parts.data())
        result.text += is_long ? "," : ", ";
      if (is_long)
        result.text += "\n  ";
      for (const char c : part)
        result.text.append(1, c).append(c == '\n' ? 2 : 0, ' ');
    }
    if (is_long && !parts.empty())
      result.text += '\n';
    result.text += close;
    return result;
  }

  Json Json::object(const Members &members, const bool is_long)
  {
    std::vector<std::string> parts;
    for (const auto &[name, value] : members)
      parts.push_back(Json(name).text + ": " + value.text);
    return enclose('{', parts, '}', is_long);
  }

  Json Json::array(const std::vector<Json> &items, const bool is_long)
  {
    std::vector<std::string> parts;
    parts.reserve(items.size());
    for (const Json &item : items)
      parts.push_back(item.text);
    return enclose('[', parts, ']', is_long);
  }
} // namespace msxfem
