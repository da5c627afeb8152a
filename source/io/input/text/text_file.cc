#include "io/input/text/text_file.h"

#include "io/input/limits.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>

namespace msxfem::input
{
  namespace
  {
    using namespace std::string_view_literals;

    /// Nothing if the bytes are not valid in the encoding `from`.
    std::optional<std::string> convert(std::string bytes, const char *from, const char *to)
    {
      iconv_t converter = iconv_open(to, from);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return {};
      std::string converted;
      char *in = bytes.data();
      bool is_valid = true;
      for (std::size_t n_left = bytes.size(); n_left > 0 && is_valid;)
      {
        std::array<char, 1U << 14U> chunk;
        char *out = chunk.data();
        std::size_t room = chunk.size();
        is_valid = iconv(converter, &in, &n_left, &out, &room) != static_cast<std::size_t>(-1) ||
                   errno == E2BIG;
        converted.append(chunk.data(), out);
      }
      iconv_close(converter);
      return is_valid ? std::optional(std::move(converted)) : std::nullopt;
    }

    bool is_utf8(const std::string &bytes)
    {
      return std::all_of(bytes.begin(), bytes.end(),
                         [](const unsigned char c) { return c < 0x80; }) ||
             convert(bytes, "UTF-8", "UTF-16LE").has_value();
    }

    /// The encoding that a byte-order mark or the pattern of zero bytes shows, or null.
    const char *wide_encoding(const std::string_view bytes)
    {
      if (starts_with(bytes, "\xFF\xFE\0\0"sv))
        return "UTF-32LE";
      if (starts_with(bytes, "\0\0\xFE\xFF"sv))
        return "UTF-32BE";
      std::array<std::size_t, 2> n_zeros = {};
      const std::size_t n_bytes = std::min<std::size_t>(bytes.size(), 1000);
      for (std::size_t i = 0; i < n_bytes; ++i)
        n_zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
      if (starts_with(bytes, "\xFF\xFE") || (n_zeros[0] == 0 && 4 * n_zeros[1] > n_bytes))
        return "UTF-16LE";
      if (starts_with(bytes, "\xFE\xFF") || (n_zeros[1] == 0 && 4 * n_zeros[0] > n_bytes))
        return "UTF-16BE";
      return nullptr;
    }

    /// The position after the mark that closes the one at `start` on its line, or 0.
    std::size_t end_of_string(const std::string_view text, const std::size_t start)
    {
      bool is_escaped = false;
      std::size_t last_mark = 0;
      for (std::size_t i = start + 1; i < text.size() && text[i] != '\n' && text[i] != '\r'; ++i)
      {
        last_mark = text[i] == '"' ? i + 1 : last_mark;
        if (text[i] == '"' && !is_escaped)
          break;
        is_escaped = text[i] == '\\' && !is_escaped;
      }
      return last_mark;
    }

    /// Replaces, in place, what editors and word processors put for plain characters. Between
    /// plain quotation marks, typographic ones and line ends are part of the string, and stay.
    void make_plain(std::string &text)
    {
      static constexpr std::pair<std::string_view, std::string_view> replacements[] = {
          {"\r\r\n", "\n"}, {"\r\n", "\n"},   {"\r", "\n"},     {"\f", " "},     {"\v", " "},
          {"\x1A", ""},     {"\uFEFF", ""},   {"\u200B", ""},   {"\u200E", ""},  {"\u00A0", " "},
          {"\u2009", " "},  {"\u202F", " "},  {"\u3000", " "},  {"\u2212", "-"}, {"\u2013", "-"},
          {"\u201C", "\""}, {"\u201D", "\""}, {"\u2028", "\n"}, {"\u0085", "\n"}};
      std::size_t n_kept = 0;
      std::size_t string_end = 0;
      for (std::size_t i = 0; i < text.size();)
      {
        const auto c = static_cast<unsigned char>(text[i]);
        if (c == '"' && i >= string_end)
          string_end = end_of_string(text, i);
        const auto *match = std::end(replacements);
        if ((c < ' ' && c != '\n' && c != '\t') || c >= 0xC0)
          match = std::find_if(
              std::begin(replacements), match,
              [&](const auto &replacement)
              { return starts_with(std::string_view(text).substr(i), replacement.first); });
        if (match == std::end(replacements) ||
            (i < string_end && is_one_of(match->second, {"\"", "\n"})))
          text[n_kept++] = text[i++];
        else
        {
          n_kept += match->second.copy(&text[n_kept], match->second.size());
          i += match->first.size();
        }
      }
      text.resize(n_kept);
    }

    std::string from_wide(std::string bytes, const char *const encoding, const std::string &file)
    {
      std::optional<std::string> text = convert(std::move(bytes), encoding, "UTF-8");
      if (!text)
        refuse(file, std::string("the file starts as ") + encoding +
                         " text, but is damaged or cut short. Save it again as UTF-8.");
      return std::move(*text);
    }

    /// Appends up to `count` bytes, and tells whether there were that many.
    bool append_bytes(std::istream &in, std::string &bytes, const std::size_t count)
    {
      const std::size_t size = bytes.size();
      bytes.resize(size + count);
      bytes.resize(size + in.read(&bytes[size], count).gcount());
      return bytes.size() == size + count;
    }

    /// The wide encoding that the start of a stream shows, or null.
    const char *stream_encoding(std::istream &in)
    {
      const std::streampos position = in.tellg();
      std::string start;
      append_bytes(in.seekg(0), start, 1000);
      in.clear();
      in.seekg(position);
      return wide_encoding(start);
    }
  } // namespace

  void require_local(const std::string &path, const std::string &place)
  {
    if (contains(path, "://") ||
        starts_with(std::filesystem::path(path).lexically_normal().string(), "/vsi"))
      refuse(place, "only local files are read, and " + in_quotes(path) +
                        " is none. Download or unpack it, and give the path of the copy.");
  }

  void require_file(const std::string &path, const std::size_t max_bytes)
  {
    namespace fs = std::filesystem;
    require_local(path, path);
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (status.type() == fs::file_type::not_found)
      refuse(path, "there is no such file. Check its name and folder.");
    if (error)
      refuse(path, "cannot be opened (" + error.message() + "). Check its name and permissions.");
    if (!fs::is_regular_file(status))
      refuse(path, "this is a folder or a device. Give the path of a file.");
    if (fs::file_size(path, error) > max_bytes)
      refuse(path, "the file is larger than the limit of " +
                       std::to_string(max_bytes / limits::mebibyte) +
                       " MiB. Cut it down to the region of the model.");
    if (!std::ifstream(path))
      refuse(path, "cannot be opened. Check its permissions.");
  }

  std::string extension_of(const std::string &path)
  {
    return lower_case(std::filesystem::path(path).extension().string());
  }

  std::string as_windows_1252(const std::string &text)
  {
    return convert(text, "UTF-8", "WINDOWS-1252").value_or(text);
  }

  std::string as_utf8(const std::string &bytes)
  {
    if (is_utf8(bytes))
      return bytes;
    if (const auto text = convert(bytes, "WINDOWS-1252", "UTF-8"))
      return *text;
    return convert(bytes, "ISO-8859-1", "UTF-8").value_or("");
  }

  std::string decode(std::string bytes, const std::string &file, Warnings &warnings)
  {
    if (starts_with(bytes, "PK\x03\x04") || starts_with(bytes, "\xD0\xCF\x11\xE0") ||
        starts_with(bytes, "\x1F\x8B"))
      refuse(file, "this is a workbook or an archive. Save it as CSV text, or unpack it.");
    if (const char *encoding = wide_encoding(bytes))
      bytes = from_wide(std::move(bytes), encoding, file);
    bytes.erase(bytes.find_last_not_of('\0') + 1);
    if (contains(bytes, "\0"sv))
      refuse(file, "this is not a text file. Save it as UTF-8 text.");
    if (!is_utf8(bytes))
    {
      bytes = as_utf8(bytes);
      warnings.push_back(file + ": the text is not UTF-8, and is read as Windows-1252. If names "
                                "look wrong, save it as UTF-8.");
    }
    make_plain(bytes);
    return bytes;
  }

  std::string read_bytes(const std::string &path, const std::size_t max_bytes)
  {
    require_file(path, max_bytes);
    std::string bytes(std::filesystem::file_size(path), '\0');
    if (!std::ifstream(path, std::ios::binary).read(bytes.data(), bytes.size()))
      refuse(path, "cannot be read to its end. Check that nothing is writing it.");
    return bytes;
  }

  std::string read_text(const std::string &path, const std::size_t max_bytes, Warnings &warnings)
  {
    return decode(read_bytes(path, max_bytes), path, warnings);
  }

  std::string read_block(std::istream &in, const std::string &file, Warnings &warnings)
  {
    if (in.peek() == std::istream::traits_type::eof())
      return {};
    const char *const encoding = stream_encoding(in);
    const std::string line_end = encoding ? convert("\n", "UTF-8", encoding).value_or("\n") : "\n";
    const std::size_t width = line_end.size();

    // Small steps, so that a short file costs little.
    std::string bytes;
    bool has_more = true;
    while (has_more && bytes.size() < 8 * limits::mebibyte)
      has_more = append_bytes(in, bytes, 1U << 14U);
    while (has_more && bytes.compare(bytes.size() - width, width, line_end) != 0)
      has_more = append_bytes(in, bytes, width);
    if (encoding)
      bytes = from_wide(std::move(bytes), encoding, file);
    return decode(std::move(bytes), file, warnings);
  }
} // namespace msxfem::input
