#include "io/input/parameters/parameter_text.h"

#include "io/input/limits.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <map>

namespace msxfem::input
{
  namespace
  {
    /// Sections have paths that end in a slash, and the top level has the empty one.
    std::string parent_of(const std::string &path)
    {
      const std::size_t slash = path.rfind('/', path.size() - 2);
      return slash == std::string::npos ? "" : path.substr(0, slash + 1);
    }

    std::string name_of(const std::string &path)
    {
      const std::string name = path.substr(parent_of(path).size());
      return name.substr(0, name.find('/'));
    }

    std::string describe(const std::string &section)
    {
      return section.empty() ? "at the top level"
                             : "in subsection " + section.substr(0, section.size() - 1);
    }

    std::vector<std::string> sections_of(const std::vector<std::string> &keys)
    {
      std::vector<std::string> sections;
      for (const std::string &key : keys)
        for (std::string section = parent_of(key); !section.empty(); section = parent_of(section))
          if (std::find(sections.begin(), sections.end(), section) == sections.end())
            sections.push_back(section);
      return sections;
    }

    /// For a subsection such as "Grid rho", adds a copy of the keys of "Grid NAME".
    void add_named_section(const std::string_view title, const std::string &section,
                           const std::string &place, std::vector<std::string> &keys)
    {
      std::string_view rest = title;
      const std::string kind = canonical(take_word(rest));
      const std::string name = lower_case(trim(rest));
      for (const std::string &pattern : sections_of(keys))
      {
        const std::size_t at = pattern.rfind(std::string(" ") + any_name + '/');
        if (at == std::string::npos || parent_of(pattern) != section ||
            canonical(name_of(pattern.substr(0, at))) != kind || name == lower_case(any_name))
          continue;
        if (name.empty() || name.size() > 40 || !is_letter(name[0]) ||
            name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") != std::string::npos)
          refuse(place, "write one short word of letters, digits and underscores after " +
                            name_of(pattern.substr(0, at)) + ", as its name in expressions.");
        const std::string named = pattern.substr(0, at + 1) + name + '/';
        const std::vector<std::string> known = sections_of(keys);
        if (std::find(known.begin(), known.end(), named) != known.end())
          return;
        if (keys.size() > limits::parameter_keys)
          refuse(place, "there are too many such subsections.");
        for (const std::string &key : std::vector(keys))
          if (parent_of(key) == pattern)
            keys.push_back(named + name_of(key));
      }
    }

    /// The one of `paths` that has this name in this section.
    std::string look_up(const std::string &kind, const std::string_view name,
                        const std::string &section, const std::vector<std::string> &paths,
                        const std::string &place)
    {
      // "Grid k_1" and "Grid k1" differ, though their canonical forms do not.
      for (const std::string &path : paths)
        if (parent_of(path) == section && lower_case(name_of(path)) == lower_case(name))
          return path;
      const std::string wanted = canonical(name);
      for (const std::string &path : paths)
        if (parent_of(path) == section && canonical(name_of(path)) == wanted)
          return path;

      // A name that holds the other, like "Modulus", counts as one mistake. Ties go to this
      // section.
      const auto distance = [&](const std::string &path)
      {
        const std::string known = canonical(name_of(path));
        std::size_t n_mistakes = edit_distance(wanted, known);
        if (wanted.size() > 3 && (contains(known, wanted) || contains(wanted, known)))
          n_mistakes = std::min<std::size_t>(n_mistakes, 1);
        return std::pair(parent_of(path) == section ? 2 * n_mistakes : 3 * n_mistakes + 1,
                         edit_distance(wanted, known));
      };
      const std::string &best = *std::min_element(paths.begin(), paths.end(),
                                                  [&](const std::string &a, const std::string &b)
                                                  { return distance(a) < distance(b); });
      refuse(place, "there is no " + kind + " " + in_quotes(name) + " " + describe(section) +
                        ". Did you mean " + in_quotes(name_of(best)) +
                        (parent_of(best) == section ? "" : " " + describe(parent_of(best))) + "?");
    }

    std::string unquoted(std::string_view value)
    {
      value = trim(value);
      if (value.size() >= 2 && (value[0] == '"' || value[0] == '\'') &&
          value.find(value[0], 1) == value.size() - 1)
        value = trim(value.substr(1, value.size() - 2));
      return std::string(value);
    }

    /// A comment runs from # to the end of the line, and \# stands for the sign itself.
    std::string without_comment(const std::string_view line)
    {
      std::string kept;
      for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
        kept += line.substr(i, 2) == "\\#" ? line[++i] : line[i];
      return std::string(trim(kept));
    }

    struct Statement
    {
      std::size_t line;
      std::string text;
    };

    /// The lines that are not blank, with continued ones joined.
    std::vector<Statement> statements_of(std::string_view text)
    {
      std::vector<Statement> statements;
      bool is_continued = false;
      for (std::size_t number = 1; !text.empty(); ++number)
      {
        std::string line = without_comment(take_line(text));
        if (line.empty())
          continue;
        std::string_view rest = line;
        const std::string word = lower_case(take_word(rest));
        if (!is_continued || word == "set" || word == "subsection" || word == "end")
          statements.push_back({number, ""});
        is_continued = line.back() == '\\';
        if (is_continued)
          line.pop_back();
        // Without a blank, numbers on both sides of the break would run together.
        statements.back().text += line + ' ';
      }
      return statements;
    }

    class Parser
    {
    public:
      Parser(const TextSource &source, const std::vector<std::string> &keys, Warnings &warnings)
          : source(source), keys(keys), warnings(warnings)
      {
      }

      void read(const std::string &file, const std::string &outer_section)
      {
        const std::filesystem::path folder = std::filesystem::path(file).parent_path();
        std::string section = outer_section;
        std::vector<std::string> opened_at;
        std::map<std::string, std::size_t> line_of_key;
        for (const Statement &statement : statements_of(source(file)))
        {
          const std::string place = line_place(file, statement.line);
          std::string_view rest = statement.text;
          const std::string word = lower_case(take_word(rest));
          rest = trim(rest);
          if (word == "set")
          {
            const std::size_t equals = rest.find('=');
            if (equals == std::string_view::npos)
              refuse(place, "the sign = is missing. Write \"set Key = value\".");
            const std::string key =
                look_up("key", trim(rest.substr(0, equals)), section, keys, place);
            assignments.push_back({key, unquoted(rest.substr(equals + 1)), place, folder.string()});
            if (key != constants_key)
              note_line(line_of_key[key], statement.line);
          }
          else if (word == "subsection")
          {
            add_named_section(rest, section, place, keys);
            section = look_up("subsection", rest, section, sections_of(keys), place);
            opened_at.push_back(place);
          }
          else if (word == "end" && rest.empty())
          {
            if (opened_at.empty())
              refuse(place, "this \"end\" closes no subsection. Remove it.");
            section = parent_of(section);
            opened_at.pop_back();
          }
          else if (word == "include")
          {
            if (++n_included > limits::included_files)
              refuse(place, "too many files are included. Check that none includes itself.");
            require_local(unquoted(rest), place);
            read((folder / unquoted(rest)).string(), section);
          }
          else
            refuse(place, "cannot read " + in_quotes(trim(statement.text)) +
                              ". A line is \"set Key = value\", \"subsection Name\", \"end\" or a "
                              "comment after #. To continue a line, end it with a backslash.");
        }
        if (!opened_at.empty())
          refuse(opened_at.back(),
                 "subsection " + name_of(section) + " is never closed. Add a line \"end\".");
      }

      std::vector<Assignment> assignments;

    private:
      /// Records the line of the last assignment, with a warning if its key had one before.
      void note_line(std::size_t &recorded, const std::size_t line)
      {
        if (recorded != 0)
          warnings.push_back(assignments.back().place + ": " + assignments.back().key +
                             " is repeated. This value replaces that of line " +
                             std::to_string(recorded) + ".");
        recorded = line;
      }

      const TextSource &source;
      std::vector<std::string> keys;
      Warnings &warnings;
      std::size_t n_included = 0;
    };
  } // namespace

  std::vector<Assignment> parse_parameter_file(const std::string &file, const TextSource &source,
                                               const std::vector<std::string> &keys,
                                               Warnings &warnings)
  {
    Parser parser(source, keys, warnings);
    parser.read(file, "");
    return std::move(parser.assignments);
  }

  Assignment parse_override(const std::string &text, const std::vector<std::string> &declared)
  {
    std::vector<std::string> keys = declared;
    const std::string place = "--set " + in_quotes(text);
    const std::size_t equals = text.find('=');
    const auto names = split(std::string_view(text).substr(0, equals), '/');
    if (equals == std::string::npos || names.empty())
      refuse(place, "write the key and its value like \"Solver/Method=ims\".");
    std::string section;
    for (std::size_t i = 0; i + 1 < names.size(); ++i)
    {
      add_named_section(names[i], section, place, keys);
      section = look_up("subsection", names[i], section, sections_of(keys), place);
    }
    std::string value = unquoted(std::string_view(text).substr(equals + 1));
    std::replace(value.begin(), value.end(), '\n', ' ');
    return {look_up("key", names.back(), section, keys, place), value, "--set", ""};
  }
} // namespace msxfem::input
