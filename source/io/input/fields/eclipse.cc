#include "io/input/fields/eclipse.h"

#include "io/input/text/numbers.h"

#include <algorithm>

namespace msxfem::input
{
  namespace
  {
    /// A keyword that changes arrays, and is not applied.
    struct Edit
    {
      std::string name;
      std::size_t line;

      /// In lower case. Empty if it may be any.
      std::string array;
    };

    struct Deck
    {
      /// Those that have numbers up to a slash.
      std::vector<Keyword> keywords;
      std::vector<Edit> edits;
    };

    /// Whether the keyword has records that each name an array.
    bool edits_named_arrays(const std::string &name)
    {
      return is_one_of(name,
                       {"equals", "copy", "add", "multiply", "operate", "operater", "equalreg",
                        "copyreg", "addreg", "multireg", "copybox", "minvalue", "maxvalue"});
    }

    bool may_edit_any_array(const std::string &name)
    {
      return is_one_of(name, {"include", "import", "gdfile", "box", "carfin", "radfin", "radfin4",
                              "refine", "pyinput", "skip100", "skip300", "radial", "spider"});
    }

    bool shapes_cells(const std::string &name)
    {
      return is_one_of(name, {"dx", "dy", "dz", "dxv", "dyv", "dzv", "tops", "depthz", "coord",
                              "zcorn", "actnum"});
    }

    bool is_setting(const std::string &name)
    {
      return is_one_of(name, {"dimens", "specgrid", "mapaxes", "coordsys", "pinch", "minpv",
                              "minporv", "gridfile"});
    }

    /// Reads the records of an edit from `line` on, up to the empty one.
    void take_records(Deck &deck, const Edit &edit, std::string_view line, Block &rest)
    {
      const std::size_t target = is_one_of(lower_case(edit.name), {"copy", "copyreg"}) ? 1 : 0;
      std::string array;
      for (std::size_t n_words = 0;; line = rest.take())
      {
        std::string_view words = line.substr(0, line.find('/'));
        for (std::string_view word; !(word = take_word(words, " \t,'\"")).empty(); ++n_words)
          if (n_words == target)
          {
            // "1*" repeats the array of the record before.
            array = is_letter(word[0]) ? lower_case(word) : array;
            deck.edits.push_back({edit.name, edit.line, array});
          }
        if (contains(line, "/") && n_words == 0)
          return;
        n_words = contains(line, "/") ? 0 : n_words;
        if (rest.empty())
          return deck.edits.push_back(edit);
      }
    }

    void skip_to(const std::string_view name, Block &rest)
    {
      while (!rest.empty() && lower_case(rest.take()) != name)
        ;
    }

    Deck read_deck(Block rest, const std::string &file)
    {
      Deck deck;
      std::optional<Keyword> open;
      bool has_numbers = false;
      while (!rest.empty())
      {
        const std::size_t number = rest.line;
        const std::string_view line = rest.take();
        std::string_view data = line;
        const std::string_view first = take_word(data, " \t/");
        if (!has_numbers && !first.empty() && is_letter(first[0]) && !is_number(first))
        {
          const std::string name = lower_case(first);
          const Edit edit = {std::string(first), number, ""};

          // A title such as "Copy of a/b" is no keyword: that stands alone, or in capitals before
          // data.
          const bool is_bare = trim(data).empty();
          const bool is_keyword = is_bare || (first.find_first_of(name) == std::string_view::npos &&
                                              data.find_first_of("/'") != std::string_view::npos);
          open.reset();
          if (is_bare && name == "end")
            break;
          if (is_bare && name == "title")
            rest.take();
          else if (is_bare && name == "skip")
            skip_to("endskip", rest);
          else if (is_keyword && edits_named_arrays(name))
            take_records(deck, edit, data, rest);
          else if (is_keyword && may_edit_any_array(name))
            deck.edits.push_back(edit);
          else
            open = Keyword{edit.name, {data, number}};
        }
        else
          data = line;
        std::string_view words = data;
        has_numbers = has_numbers || (open && is_value(take_word(words, " \t/,;")));
        if (const std::size_t slash = data.find('/'); open && slash != std::string_view::npos)
        {
          const char *const start = open->data.text.data();
          open->data.text = std::string_view(start, data.data() + slash - start);
          if (has_numbers)
            deck.keywords.push_back(*open);
          open.reset();
          has_numbers = false;
        }
      }
      if (open && has_numbers && !deck.keywords.empty())
        refuse(line_place(file, open->data.line),
               "no slash ends the values of " + open->name + ". Check that the file is complete.");
      return deck;
    }

    /// An empty `property` stands for any.
    void refuse_edits(const Deck &deck, const std::string &property, const std::string &file)
    {
      for (const Edit &edit : deck.edits)
        if (property.empty() || edit.array.empty() || edit.array == lower_case(property) ||
            shapes_cells(edit.array))
          refuse(line_place(file, edit.line),
                 "the keyword " + edit.name +
                     " is not applied here. Export the final values of the property on a "
                     "Cartesian grid, and give that file.");
    }

    std::vector<double> declared_size(const Deck &deck, const std::string &file)
    {
      std::vector<double> size;
      for (const Keyword &keyword : deck.keywords)
        if (is_one_of(lower_case(keyword.name), {"dimens", "specgrid"}))
        {
          size.clear();
          for_each_word(keyword.data, blanks_and_commas,
                        [&](const std::string_view word, const std::size_t line)
                        {
                          if (canonical(word) == "t")
                            refuse(line_place(file, line),
                                   "the grid is radial. Export the property on a Cartesian grid.");
                          const auto [count, text] = split_repeat(word);
                          for (int i = 0; i < count && size.size() < 3; ++i)
                            size.push_back(to_number(text).value_or(0));
                        });
          size.resize(3);
        }
      return size;
    }

    const Keyword &choose_property(const Deck &deck, const GridRequest &request,
                                   const std::string &file)
    {
      const std::string &wanted = request.keyword;
      const bool has_property = std::any_of(deck.keywords.begin(), deck.keywords.end(),
                                            [](const Keyword &keyword)
                                            {
                                              const std::string name = lower_case(keyword.name);
                                              return !is_setting(name) && !shapes_cells(name);
                                            });
      std::vector<std::string> names;
      std::vector<const Keyword *> matches;
      for (const Keyword &keyword : deck.keywords)
        if (const std::string name = lower_case(keyword.name); !is_setting(name))
        {
          names.push_back(keyword.name);
          if (wanted.empty() ? !(has_property && shapes_cells(name)) : name == lower_case(wanted))
            matches.push_back(&keyword);
        }
      refuse_edits(deck, matches.size() == 1 ? matches[0]->name : wanted, file);
      if (names.empty())
        refuse(file, "no keyword holds values. Give the file with the property.");
      if (matches.size() > 1 && !wanted.empty())
        refuse(line_place(file, matches[1]->data.line),
               "the keyword " + wanted + " comes a second time. Keep one.");
      if (matches.size() != 1)
        refuse(file, (matches.empty() ? "there is no keyword " + in_quotes(wanted)
                                      : std::string("there are several keywords")) +
                         ". Set " + request.key("keyword") + " to one of " + listed(names) + ".");
      return *matches[0];
    }
  } // namespace

  const Keyword *find_keyword(const std::vector<Keyword> &keywords, const std::string_view name)
  {
    for (auto keyword = keywords.rbegin(); keyword != keywords.rend(); ++keyword)
      if (lower_case(keyword->name) == lower_case(name))
        return &*keyword;
    return nullptr;
  }

  std::optional<PropertyGrid> parse_eclipse(const std::string_view text, const std::string &file,
                                            const GridRequest &request, Warnings &warnings)
  {
    const Deck deck = read_deck({text}, file);
    if (deck.keywords.empty() && deck.edits.empty())
      return {};
    const Keyword &property = choose_property(deck, request, file);
    PropertyGrid grid;
    grid.format = PropertyGrid::Format::eclipse;
    grid.n_cells = grid_size(declared_size(deck, file), request, file);
    read_values(grid, property.data, file, request);
    read_eclipse_cells(grid, deck.keywords, file);
    if (lower_case(property.name) == "actnum")
      grid.is_inactive.clear();
    for (const char *name : {"MINPV", "MINPORV", "MINPVV"})
      if (const Keyword *const keyword = find_keyword(deck.keywords, name))
        warnings.push_back(line_place(file, keyword->data.line) + ": " + name +
                           " makes cells with little pore volume inactive, but their values are "
                           "used like the others. Check that they are no fillers.");
    return grid;
  }
} // namespace msxfem::input
