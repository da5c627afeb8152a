#include "io/output/number_text.h"

#include <array>
#include <charconv>
#include <iomanip>
#include <sstream>

namespace msxfem
{
  std::string exact(const double value)
  {
    std::array<char, 32> text = {};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  }

  std::string rounded(const double value, const int n_digits)
  {
    std::ostringstream text;
    text << std::setprecision(n_digits) << value;
    return text.str();
  }
} // namespace msxfem
