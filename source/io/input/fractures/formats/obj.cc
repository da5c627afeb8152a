// Wavefront OBJ: vertices, and faces that list their numbers.

#include "io/input/fractures/formats/surface_format.h"

#include <algorithm>
#include <utility>

namespace msxfem::input
{
  namespace
  {
    enum class Statement
    {
      vertex,
      face,
      name,
      line,
      free_form,
      appearance,
      unknown
    };

    Statement statement_of(const WordLines &lines)
    {
      static constexpr std::pair<Statement, std::string_view> statements[] = {
          {Statement::vertex, "v"},
          {Statement::face, "f fo"},
          {Statement::name, "o g"},
          {Statement::line, "l p"},
          {Statement::appearance, "vn vt vp vc s mg mtllib usemtl maplib usemap bevel c_interp "
                                  "d_interp lod shadow_obj trace_obj ctech stech"},
          {Statement::free_form,
           "cstype deg bmat step curv curv2 surf parm trim hole scrv sp con end"}};
      const std::string keyword = lines.keyword();
      for (const auto &[statement, keywords] : statements)
        for (std::string_view rest = keywords; !rest.empty();)
          if (take_word(rest) == keyword)
            return statement;
      return Statement::unknown;
    }

    /// Joins lines that end in a backslash. The line ends follow the joined line, which keeps the
    /// numbers of the others.
    std::string with_joined_lines(std::string_view text)
    {
      std::string joined;
      for (std::size_t n_ends = 1; !text.empty(); ++n_ends)
      {
        const std::string_view line = trim(take_line(text));
        joined += line;
        if (!line.empty() && line.back() == '\\' && line[0] != '#')
          joined.back() = ' ';
        else
          joined.append(std::exchange(n_ends, 0), '\n');
      }
      return joined;
    }

    std::size_t n_words_before_comment(const WordLines &lines)
    {
      return std::find_if(lines.words.begin(), lines.words.end(),
                          [](const std::string_view word) { return word[0] == '#'; }) -
             lines.words.begin();
    }

    /// A table may have a row named "v", but not three of them and no other names.
    bool is_obj(const FileSample &sample)
    {
      const std::string head = with_joined_lines(sample.head);
      int n_vertices = 0;
      for (WordLines lines(head, ""); lines.next() && n_vertices < 3;)
        if (statement_of(lines) == Statement::unknown)
          return false;
        else if (lines.word(0) == "v" && (lines.words.size() != 5 || sample.extension == ".obj"))
          ++n_vertices;
      return n_vertices == 3;
    }

    /// Of "f 1/1/1 2//2 -1". A negative number counts back from the last vertex so far.
    std::vector<Corner> corners_of(const WordLines &lines, const std::vector<Corner> &vertices,
                                   const long long n_so_far)
    {
      const std::string place = lines.place();
      std::vector<Corner> corners;
      for (std::size_t i = 1, n = n_words_before_comment(lines); i < n; ++i)
      {
        const std::string_view word = lines.word(i).substr(0, lines.word(i).find('/'));
        const long long number = whole_number(word, place);
        const long long index = number < 0 ? n_so_far + number : number - 1;
        if (index < 0 || index >= static_cast<long long>(vertices.size()))
          refuse(place, "there is no vertex " + in_quotes(word) + ". The file has " +
                            std::to_string(vertices.size()) + ", numbered from 1.");
        corners.push_back(vertices[index]);
      }
      return corners;
    }

    void parse_obj(const std::string &bytes, Surfaces &surfaces)
    {
      const std::string text = with_joined_lines(surfaces.decoded(bytes));

      // A face may come before its vertices. A weight or a colour may follow x, y and z.
      std::vector<Corner> vertices;
      for (WordLines lines(text, surfaces.file); lines.next();)
        if (lines.keyword() == "v")
          vertices.push_back(lines.corner(1));

      long long n_so_far = 0;
      std::string_view object;
      for (WordLines lines(text, surfaces.file); lines.next();)
        switch (statement_of(lines))
        {
        case Statement::vertex:
          ++n_so_far;
          break;
        case Statement::face:
          surfaces.add_face(corners_of(lines, vertices, n_so_far), lines.place());
          break;
        case Statement::name:
          if (lines.keyword() == "o")
            object = lines.argument();
          surfaces.begin(object.empty() ? lines.argument() : object);
          break;
        case Statement::line:
          surfaces.warn("its lines and points are not read, since only faces can be fractures.");
          break;
        case Statement::free_form:
          refuse(lines.place(), "OBJ's free-form curves and surfaces are not read. Export them as "
                                "a mesh of polygons.");
        case Statement::unknown:
          refuse(lines.place(),
                 in_quotes(lines.word(0)) + " is no statement of OBJ. Correct or remove the line.");
        case Statement::appearance:
          break;
        }
    }
  } // namespace

  const SurfaceFormat obj_format = {"an OBJ file", ".obj", is_obj, parse_obj};
} // namespace msxfem::input
