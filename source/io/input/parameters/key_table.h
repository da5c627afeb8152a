#pragma once

#include "io/input/parameters/entry.h"
#include "io/input/parameters/parameter_text.h"

#include <memory>

namespace dealii
{
  class ParameterHandler;
}

namespace msxfem::input
{
  /// The keys of a ParameterHandler, each bound to a member whose present value is its default.
  /// It keeps what messages and the reference need: where each key was set, and what it takes.
  class KeyTable
  {
  public:
    KeyTable();
    ~KeyTable();

    /// Puts the keys that follow into a subsection, such as "Boundary/West". Without a meaning,
    /// the reference leaves it out.
    void section(const std::string &path, const std::string &meaning);

    /// `form` says what the key takes: "expression".
    void add(const std::string &name, Entry &member, const std::string &form,
             const std::string &meaning);
    void add(const std::string &name, bool &member, const std::string &meaning);
    void add(const std::string &name, double &member, double low, double high,
             const std::string &meaning);
    void add(const std::string &name, unsigned int &member, unsigned int low, unsigned int high,
             const std::string &meaning);

    /// The member gets a path that holds from the working folder.
    void add_path(const std::string &name, Entry &member, const std::string &meaning);

    /// `choices` are the names of the values 0, 1, ... of an enumeration or a bool.
    template <typename Enum>
    void add_choice(const std::string &name, Enum &member, const std::vector<std::string> &choices,
                    const std::string &meaning)
    {
      add_choice(name, choices, static_cast<std::size_t>(member), meaning,
                 [&member](const std::size_t index) { member = static_cast<Enum>(index); });
    }

    /// "Solver/Method", and so on.
    std::vector<std::string> paths() const;

    /// Checks the value and gives it to the member.
    void set(const Assignment &assignment);

    /// A parameter file with each key's default and meaning. Call it before `set`.
    std::string commented_file() const;

    /// A parameter file with the present values, and absolute paths.
    std::string resolved_file() const;

    /// A Markdown table for each section.
    std::string markdown() const;

  private:
    struct Key
    {
      std::string section;
      std::string name;
      std::string default_value;
      std::string form;
      std::string meaning;

      /// Checks a value, and returns it as ParameterHandler spells it.
      std::function<std::string(const Assignment &)> accept;

      bool is_path = false;

      std::string path() const { return section.empty() ? name : section + "/" + name; }
    };

    void add_choice(const std::string &name, const std::vector<std::string> &choices,
                    std::size_t default_index, const std::string &meaning,
                    const std::function<void(std::size_t)> &choose);

    /// Makes `path` the handler's current subsection.
    void enter(const std::string &path) const;

    std::unique_ptr<dealii::ParameterHandler> handler;
    mutable std::size_t depth = 0;
    std::vector<Key> keys;

    /// Paths and meanings. The last is the section being declared.
    std::vector<std::pair<std::string, std::string>> sections;
  };
} // namespace msxfem::input
