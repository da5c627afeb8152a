#include "io/checkpoint/checkpoint.h"

#include "io/checkpoint/archive.h"
#include "io/input/parameters/resolved_keys.h"
#include "io/input/text/text.h"

#include <boost/crc.hpp>

#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr int format = 1;

    std::uint32_t checksum(const std::string_view bytes)
    {
      boost::crc_32_type sum;
      sum.process_bytes(bytes.data(), bytes.size());
      return sum.checksum();
    }

    /// Stored beside the case's keys, from the release after 1.1.
    constexpr const char *mechanics_key = "Revision of the mechanics";

    bool can_change_steps(const std::string &key)
    {
      return !input::starts_with(key, "Output/") &&
             !input::is_one_of(key, {"Growth/Max steps", "Growth/Resume", "Growth/Output interval",
                                     "Solver/Max iterations"});
    }

    /// What tells a case from another.
    struct Identity
    {
      Identity() = default;

      /// A file counts by its contents.
      template <int dim>
      explicit Identity(const Case<dim> &setup)
          : keys(input::resolved_keys(setup.resolved_parameters))
      {
        keys.erase("Output/Directory");
        keys[mechanics_key] = "2";

        Archive numbers;
        Grid<dim> grid = setup.grid;
        double n_steps = setup.n_steps;
        numbers(grid.lower, grid.upper, grid.n_cells, n_steps);
        for (Fracture<dim> fracture : setup.fractures)
          numbers.list(fracture.points, [&](Point<dim> &point) { numbers(point); });
        geometry = checksum(numbers.bytes);
      }

      /// A key that is not stored is one of a later release, and must have its default, or it is a
      /// file, of which release 1.1 kept nothing.
      bool is_same_as(const Identity &now) const
      {
        const std::map<std::string, std::string> defaults =
            input::resolved_keys(default_parameters());
        const auto is_unchanged = [&](const auto &key)
        {
          const auto &known = keys.count(key.first) > 0 ? keys : defaults;
          const auto found = known.find(key.first);
          return !can_change_steps(key.first) || found == known.end() ||
                 found->second == key.second || lacks_file(key.first);
        };
        return geometry == now.geometry &&
               std::all_of(now.keys.begin(), now.keys.end(), is_unchanged) &&
               std::all_of(keys.begin(), keys.end(),
                           [&](const auto &key) { return now.keys.count(key.first) > 0; });
      }

      bool lacks_file(const std::string &key) const
      {
        return keys.count(key) == 0 && input::names_input_file(key);
      }

      /// Those whose columns in the table are of other points than now, from 1.
      std::vector<int> moved_probes(Identity now)
      {
        const auto before = input::split(keys["Output/Probes"], ';');
        const auto after = input::split(now.keys["Output/Probes"], ';');
        std::vector<int> moved;
        for (std::size_t i = 0; i < std::min(before.size(), after.size()); ++i)
          if (input::trim(before[i]) != input::trim(after[i]))
            moved.push_back(i + 1);
        return moved;
      }

      std::map<std::string, std::string> keys;
      double geometry = 0;
    };

    void transfer(Archive &archive, Identity &identity)
    {
      constexpr std::string_view equals = " = ";
      std::vector<std::string> lines;
      lines.reserve(identity.keys.size());
      for (const auto &[key, value] : identity.keys)
        lines.emplace_back(key).append(equals).append(value);
      archive.list(lines, [&](std::string &line) { archive(line); });
      for (const std::string &line : lines)
        if (const std::size_t at = line.find(equals); at != std::string::npos)
          identity.keys[line.substr(0, at)] = line.substr(at + equals.size());
      archive(identity.geometry);
    }

    template <int dim>
    void transfer(Archive &archive, Checkpoint<dim> &checkpoint)
    {
      RunState<dim> &state = checkpoint.state;
      GrowthRecord &growth = state.growth;
      StepTable &table = checkpoint.table;
      archive(state.load_step, growth.n_steps, growth.time, growth.time_in_load_step,
              state.iterations, state.newton_steps, growth.rebuilt_fractions,
              growth.seconds_in_steps, checkpoint.strain_energy);
      archive.list(growth.fractures, [&](Fracture<2> &fracture)
                   { archive.list(fracture.points, [&](Point<2> &point) { archive(point); }); });
      archive.list(growth.segments,
                   [&](GrowthRecord::Segment &s)
                   {
                     archive(s.step, s.fracture, s.start, s.end, s.intensity, s.loading,
                             s.is_reliable, s.is_joined);
                   });
      archive.list(state.tracks, [&](Increments::Track &track)
                   { archive(track.point, track.slope, track.saved, track.has_grown); });
      archive.list(checkpoint.faces.patches,
                   [&](PatchMemory<dim> &patch)
                   {
                     archive(patch.cell, patch.normal, patch.ends, patch.points);
                     for (auto &memory : patch.memories)
                       archive(memory.traction, memory.jump, memory.plastic_slip, memory.slip,
                               memory.state);
                   });
      archive(table.header);
      archive.list(table.rows,
                   [&](StepTable::Row &row) { archive(row.text, row.time, row.has_files); });

      // Here those of release 1.1 end.
      if (archive.is_used_up())
        return;
      archive(checkpoint.faces.largest_load, table.fracture_bytes, table.last_with_fractures);
      for (PatchMemory<dim> &patch : checkpoint.faces.patches)
        for (auto &memory : patch.memories)
          archive(memory.is_broken, memory.variables);
      archive.list(state.runaways, [&](auto &jump) { archive(jump.load_step, jump.fracture); });
      archive.list(state.load_cases,
                   [&](auto &means)
                   {
                     archive(means.strain, means.stress, means.report.converged,
                             means.report.iterations, means.report.residual);
                   });
    }

    /// The archive after the title. Throws unless the format and the checksum are right.
    template <int dim>
    Archive open(std::string content, const Case<dim> &setup, const std::string &place)
    {
      constexpr std::string_view title = Checkpoint<dim>::title;
      std::istringstream first(content.substr(0, content.find('\n')));
      int version = 0;
      std::uint32_t sum = 0;
      if (content.rfind(title, 0) != 0 || !(first.ignore(title.size()) >> version))
        throw Archive::Damaged();
      if (version != format)
        throw InputError(place + ": this checkpoint has format " + std::to_string(version) +
                         ", which is of a later release. Use that, or set " +
                         how_to_start_again(setup));
      const std::size_t start = first.str().size() + 1;
      if (!(first >> sum) || start > content.size() ||
          sum != checksum(std::string_view(content).substr(start)))
        throw Archive::Damaged();
      return {std::move(content), start};
    }

    template <int dim>
    void check_ranges(const RunState<dim> &state, const Case<dim> &setup)
    {
      const auto are_known = [&](const auto &items)
      {
        return std::all_of(items.begin(), items.end(),
                           [&](const auto &item)
                           { return int(setup.fractures.size()) > item.fracture; });
      };
      const bool has_cases = setup.upscaling.sides != UpscalingSides::none;
      if (state.load_step == 0 ||
          state.load_step > (has_cases ? LoadCases<dim>::size : setup.n_steps) ||
          state.load_cases.size() != (has_cases ? state.load_step : 0) ||
          state.growth.fractures.size() != (setup.growth.toughness ? setup.fractures.size() : 0) ||
          !are_known(state.growth.segments) || !are_known(state.runaways))
        throw Archive::Damaged();
    }

    /// Gives the grown fractures the names and values of the case's. Returns whether the case would
    /// have grown them: the toughness tells of a change that the keys do not show, in a file of
    /// release 1.1 or in a program's case.
    bool complete(GrowthRecord &growth, const Case<2> &setup)
    {
      for (std::size_t f = 0; f < growth.fractures.size(); ++f)
        growth.fractures[f].points = std::exchange(growth.fractures[f], setup.fractures[f]).points;
      return growth.n_steps <= setup.growth.max_steps &&
             std::all_of(growth.segments.begin(), growth.segments.end(),
                         [&](const GrowthRecord::Segment &segment)
                         {
                           return setup.growth.toughness &&
                                  std::abs(segment.loading * setup.growth.toughness(segment.start) -
                                           segment.intensity) <= 1e-6 * segment.intensity;
                         });
    }
  } // namespace

  template <int dim>
  std::string Checkpoint<dim>::to_bytes(const Case<dim> &setup)
  {
    Archive archive;
    Identity identity(setup);
    transfer(archive, identity);
    transfer(archive, *this);
    return std::string(title) + std::to_string(format) + ' ' +
           std::to_string(checksum(archive.bytes)) + '\n' + archive.bytes;
  }

  template <int dim>
  std::optional<Checkpoint<dim>>
  Checkpoint<dim>::from_bytes(std::string bytes, const Case<dim> &setup, const std::string &place)
  {
    try
    {
      Archive archive = open(std::move(bytes), setup, place);
      Identity stored;
      transfer(archive, stored);
      const Identity now(setup);
      if (!stored.is_same_as(now))
        return {};
      Checkpoint checkpoint;
      checkpoint.place = place;
      checkpoint.is_of_release_1_1 = stored.keys.count(mechanics_key) == 0;
      checkpoint.has_same_files = std::none_of(
          now.keys.begin(), now.keys.end(),
          [&](const auto &key) { return stored.lacks_file(key.first) && !key.second.empty(); });
      transfer(archive, checkpoint);
      checkpoint.table.moved_probes = stored.moved_probes(now);
      check_ranges(checkpoint.state, setup);
      if constexpr (dim == 2)
        if (!complete(checkpoint.state.growth, setup))
          return {};
      return checkpoint;
    }
    catch (const Archive::Damaged &)
    {
      throw InputError(place + ": this checkpoint is damaged. Set " + how_to_start_again(setup));
    }
  }

  template struct Checkpoint<2>;
  template struct Checkpoint<3>;
} // namespace msxfem
