#include "io/input/parameters/key_table.h"

#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

namespace msxfem::input
{
  using namespace dealii;
  namespace fs = std::filesystem;

  namespace
  {
    [[noreturn]] void refuse_value(const Assignment &assignment, const std::string &remedy)
    {
      refuse(assignment.place + ", " + assignment.key,
             in_quotes(assignment.value) + " is not allowed. " + remedy);
    }

    std::string resolve_path(const Assignment &assignment)
    {
      if (assignment.value.empty())
        return "";
      require_local(assignment.value, assignment.place + ", " + assignment.key);
      const fs::path folder = assignment.folder;
      std::string path = assignment.value;
      std::error_code ignored;
      if (!fs::exists(folder / path, ignored))
        std::replace(path.begin(), path.end(), '\\', '/');

      // The name may be in the parameter file's own encoding.
      if (!fs::exists(folder / path, ignored) &&
          fs::exists(folder / as_windows_1252(path), ignored))
        path = as_windows_1252(path);
      return (folder / path).string();
    }

    std::string escape_comments(const std::string &text)
    {
      std::string escaped;
      for (const char c : text)
        escaped += c == '#' ? "\\#" : std::string(1, c);
      return escaped;
    }
  } // namespace

  KeyTable::KeyTable() : handler(std::make_unique<ParameterHandler>()) {}

  KeyTable::~KeyTable() = default;

  void KeyTable::enter(const std::string &path) const
  {
    for (; depth > 0; --depth)
      handler->leave_subsection();
    for (const std::string_view name : split(path, '/'))
    {
      handler->enter_subsection(std::string(name));
      ++depth;
    }
  }

  void KeyTable::section(const std::string &path, const std::string &meaning)
  {
    sections.emplace_back(path, meaning);
    enter(path);
  }

  void KeyTable::add(const std::string &name, Entry &member, const std::string &form,
                     const std::string &meaning)
  {
    handler->declare_entry(name, member.text, Patterns::Anything(), meaning);
    handler->add_action(name, [&member](const std::string &value) { member.text = value; });
    const auto accept = [&member](const Assignment &assignment)
    {
      member.place = assignment.place + ", " + assignment.key;
      return assignment.value;
    };
    keys.push_back({sections.back().first, name, member.text, form, meaning, accept});
    member.place = keys.back().path();
  }

  void KeyTable::add_path(const std::string &name, Entry &member, const std::string &meaning)
  {
    add(name, member, "path", meaning);
    keys.back().is_path = true;
  }

  void KeyTable::add(const std::string &name, bool &member, const std::string &meaning)
  {
    handler->add_parameter(name, member, meaning);
    const auto accept = [](const Assignment &assignment)
    {
      const std::string value = lower_case(assignment.value);
      if (value == "true" || value == "yes" || value == "on" || value == "1")
        return "true";
      if (value == "false" || value == "no" || value == "off" || value == "0")
        return "false";
      refuse_value(assignment, "Write true or false.");
    };
    keys.push_back(
        {sections.back().first, name, handler->get(name), "`true`, `false`", meaning, accept});
  }

  void KeyTable::add(const std::string &name, double &member, const double low, const double high,
                     const std::string &meaning)
  {
    handler->add_parameter(name, member, meaning, Patterns::Double(low, high));
    const std::string form = "number from " + to_text(low) + " to " + to_text(high);
    const auto accept = [=](const Assignment &assignment)
    {
      const std::optional<double> value = to_number(assignment.value);
      if (!value || !(*value >= low && *value <= high))
        refuse_value(assignment, "Write a " + form + ", with a decimal point and no unit.");
      return to_text(*value);
    };
    keys.push_back({sections.back().first, name, handler->get(name), form, meaning, accept});
  }

  void KeyTable::add(const std::string &name, unsigned int &member, const unsigned int low,
                     const unsigned int high, const std::string &meaning)
  {
    handler->add_parameter(name, member, meaning, Patterns::Integer(low, high));
    const std::string form = "whole number from " + to_text(low) + " to " + to_text(high);
    const auto accept = [=](const Assignment &assignment)
    {
      const std::optional<double> value = to_whole_number(assignment.value);
      if (!value || *value < low || *value > high)
        refuse_value(assignment, "Write a " + form + ", without separators.");
      return std::to_string(static_cast<unsigned int>(*value));
    };
    keys.push_back({sections.back().first, name, handler->get(name), form, meaning, accept});
  }

  void KeyTable::add_choice(const std::string &name, const std::vector<std::string> &choices,
                            const std::size_t default_index, const std::string &meaning,
                            const std::function<void(std::size_t)> &choose)
  {
    std::string pattern;
    std::string form;
    for (const std::string &choice : choices)
    {
      pattern += (pattern.empty() ? "" : "|") + choice;
      form += (form.empty() ? "`" : ", `") + choice + "`";
    }
    handler->declare_entry(name, choices[default_index], Patterns::Selection(pattern), meaning);
    handler->add_action(
        name, [=](const std::string &value)
        { choose(std::find(choices.begin(), choices.end(), value) - choices.begin()); });
    const auto accept = [=](const Assignment &assignment)
    {
      std::string choice = nearest(assignment.value, choices);
      if (canonical(choice) != canonical(assignment.value))
        refuse_value(assignment, "Did you mean " + in_quotes(choice) + "? The choices are " +
                                     listed(choices) + ".");
      return choice;
    };
    keys.push_back({sections.back().first, name, choices[default_index], form, meaning, accept});
  }

  std::vector<std::string> KeyTable::paths() const
  {
    std::vector<std::string> all;
    all.reserve(keys.size());
    for (const Key &key : keys)
      all.push_back(key.path());
    return all;
  }

  void KeyTable::set(const Assignment &assignment)
  {
    for (const Key &key : keys)
      if (key.path() == assignment.key)
      {
        const std::string value = key.accept(assignment);
        enter(key.section);
        handler->set(key.name, key.is_path ? resolve_path(assignment) : value);
      }
  }

  std::string KeyTable::commented_file() const
  {
    enter("");
    std::ostringstream out;
    handler->print_parameters(out, ParameterHandler::PRM | ParameterHandler::KeepDeclarationOrder);
    return out.str();
  }

  std::string KeyTable::resolved_file() const
  {
    // A second handler, since a change to the first would reach the members.
    KeyTable copy;
    for (const Key &key : keys)
    {
      enter(key.section);
      std::string value = handler->get(key.name);
      if (key.is_path && !value.empty())
        value = fs::absolute(value).string();
      copy.enter(key.section);
      copy.handler->declare_entry(key.name, escape_comments(value));
    }
    copy.enter("");
    std::ostringstream out;
    copy.handler->print_parameters(out, ParameterHandler::ShortPRM |
                                            ParameterHandler::KeepDeclarationOrder);
    return out.str();
  }

  std::string KeyTable::markdown() const
  {
    std::ostringstream out;
    for (const auto &[path, meaning] : sections)
    {
      if (meaning.empty())
        continue;
      out << "\n## " << (path.empty() ? "Top level" : path) << "\n\n"
          << meaning << "\n\n| Key | Takes | Default | Meaning |\n|---|---|---|---|\n";
      for (const Key &key : keys)
        if (key.section == path)
          out << "| `" << key.name << "` | " << key.form << " | "
              << (key.default_value.empty() ? "" : "`" + key.default_value + "`") << " | "
              << key.meaning << " |\n";
    }
    return out.str();
  }
} // namespace msxfem::input
