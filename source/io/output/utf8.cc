#include "io/output/utf8.h"

#include "io/input/text/text_file.h"

namespace msxfem
{
  std::string valid_utf8(const std::string &text)
  {
    if (input::as_utf8(text) == text)
      return text;
    std::string result;
    for (std::size_t i = 0; i < text.size();)
    {
      const auto first = static_cast<unsigned char>(text[i]);
      std::string character = text.substr(i, first < 0xC0   ? 1
                                             : first < 0xE0 ? 2
                                             : first < 0xF0 ? 3
                                                            : 4);
      if (input::as_utf8(character) != character)
        character.resize(1);
      result += input::as_utf8(character);
      i += character.size();
    }
    return result;
  }
} // namespace msxfem
