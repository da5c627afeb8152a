#include "simulation/growth_checkpoint.h"

#include "base/mpi.h"
#include "geometry/network_geometry.h"
#include "io/input/parameters/resolved_keys.h"

#include <msxfem/base/input_error.h>

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <fstream>
#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr std::string_view title = "msxfem checkpoint ";
    constexpr int format = 1;

    struct Damaged : std::exception
    {
    };

    /// Stores every number as a little-endian double. With the same calls, it writes or reads.
    class Archive
    {
    public:
      Archive() = default;
      Archive(std::string content, const std::size_t start)
          : bytes(std::move(content)), position(start), is_reading(true)
      {
      }

      template <typename... Items>
      void operator()(Items &...items)
      {
        (transfer(items), ...);
      }

      template <typename Item, typename Members>
      void list(std::vector<Item> &items, const Members &members)
      {
        items.resize(count(items.size()));
        for (Item &item : items)
          members(item);
      }

      std::string bytes;

    private:
      std::size_t count(std::size_t n)
      {
        transfer(n);
        if (is_reading && n > bytes.size() - position)
          throw Damaged();
        return n;
      }

      template <typename Number>
      std::enable_if_t<std::is_scalar_v<Number>> transfer(Number &number)
      {
        std::array<unsigned char, 8> word;
        if (!is_reading)
        {
          boost::endian::endian_store<double, 8, boost::endian::order::little>(
              word.data(), static_cast<double>(number));
          bytes.append(word.begin(), word.end());
          return;
        }
        if (bytes.size() - position < word.size())
          throw Damaged();
        std::copy_n(bytes.begin() + std::exchange(position, position + word.size()), word.size(),
                    word.begin());
        const double value =
            boost::endian::endian_load<double, 8, boost::endian::order::little>(word.data());
        if (!std::is_floating_point_v<Number> &&
            !(value >= 0 && value <= std::numeric_limits<int>::max()))
          throw Damaged();
        number = static_cast<Number>(value);
      }

      void transfer(Tensor<1, 2> &vector) { (*this)(vector[0], vector[1]); }

      void transfer(std::string &text)
      {
        const std::size_t n = count(text.size());
        if (is_reading)
          text = bytes.substr(std::exchange(position, position + n), n);
        else
          bytes += text;
      }

      std::size_t position = 0;
      bool is_reading = false;
    };

    std::uint32_t checksum(const std::string_view bytes)
    {
      boost::crc_32_type sum;
      sum.process_bytes(bytes.data(), bytes.size());
      return sum.checksum();
    }

    /// Stored beside the case's keys, from the release after 1.1.
    constexpr const char *mechanics_key = "Revision of the mechanics";

    /// What tells a case from another.
    struct Identity
    {
      Identity() = default;

      /// Leaves out the keys that cannot change the steps so far. A file counts by its contents.
      explicit Identity(const Case<2> &setup)
          : keys(input::resolved_keys(setup.resolved_parameters))
      {
        for (const char *key :
             {"Growth/Max steps", "Growth/Resume", "Solver/Max iterations", "Output/Directory"})
          keys.erase(key);
        keys[mechanics_key] = "2";

        Archive numbers;
        Grid<2> grid = setup.grid;
        double n_steps = setup.n_steps;
        numbers(grid.lower, grid.upper, grid.n_cells[0], grid.n_cells[1], n_steps);
        for (Fracture<2> fracture : setup.fractures)
          numbers.list(fracture.points, [&](Point<2> &point) { numbers(point); });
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
          return found == known.end() || found->second == key.second || lacks_file(key.first);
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

    void transfer(Archive &archive, Checkpoint &checkpoint)
    {
      GrowthState &state = checkpoint.state;
      archive(state.load_step, state.n_steps, state.time, state.time_in_load_step, state.iterations,
              state.newton_steps, state.rebuilt_fractions, state.seconds_in_steps,
              checkpoint.strain_energy);
      archive.list(state.fractures, [&](Fracture<2> &fracture)
                   { archive.list(fracture.points, [&](Point<2> &point) { archive(point); }); });
      archive.list(state.segments,
                   [&](GrowthState::Segment &s)
                   {
                     archive(s.step, s.fracture, s.start, s.end, s.intensity, s.loading,
                             s.is_reliable, s.is_joined);
                   });
      archive.list(checkpoint.tracks, [&](Increments::Track &track)
                   { archive(track.point, track.slope, track.saved, track.has_grown); });
      archive.list(checkpoint.faces,
                   [&](PatchMemory<2> &patch)
                   {
                     archive(patch.cell[0], patch.cell[1], patch.normal, patch.ends[0],
                             patch.ends[1], patch.points[0], patch.points[1]);
                     for (auto &memory : patch.memories)
                       archive(memory.traction, memory.jump, memory.plastic_slip, memory.slip,
                               memory.state);
                   });
      archive(checkpoint.table.header);
      archive.list(checkpoint.table.rows,
                   [&](StepTable::Row &row) { archive(row.text, row.time, row.has_files); });
    }

    /// The archive after the title. Throws unless the format and the checksum are right.
    Archive open(std::string content, const std::string &path)
    {
      std::istringstream first(content.substr(0, content.find('\n')));
      int version = 0;
      std::uint32_t sum = 0;
      if (content.rfind(title, 0) != 0 || !(first.ignore(title.size()) >> version))
        throw Damaged();
      if (version != format)
        throw InputError(path + ": this checkpoint has format " + std::to_string(version) +
                         ", which is of a later release. Use that, or set Growth/Resume = false to "
                         "start again.");
      const std::size_t start = first.str().size() + 1;
      if (!(first >> sum) || start > content.size() ||
          sum != checksum(std::string_view(content).substr(start)))
        throw Damaged();
      return {std::move(content), start};
    }

    /// Gives the grown fractures the names and values of the case's.
    void complete(GrowthState &state, const Case<2> &setup)
    {
      if (state.fractures.size() != setup.fractures.size() || state.load_step < 1 ||
          state.load_step > setup.n_steps ||
          std::any_of(state.segments.begin(), state.segments.end(),
                      [&](const GrowthState::Segment &segment)
                      { return segment.fracture >= int(state.fractures.size()); }))
        throw Damaged();
      for (std::size_t f = 0; f < state.fractures.size(); ++f)
        state.fractures[f].points = std::exchange(state.fractures[f], setup.fractures[f]).points;
    }

    /// Tells of a change that the keys do not show: in a file of release 1.1, or in a program's
    /// case.
    bool has_same_toughness(const GrowthState &state, const Case<2> &setup)
    {
      return std::all_of(state.segments.begin(), state.segments.end(),
                         [&](const GrowthState::Segment &segment)
                         {
                           return std::abs(segment.loading * setup.growth.toughness(segment.start) -
                                           segment.intensity) <= 1e-6 * segment.intensity;
                         });
    }

    /// Nothing if it is of another case.
    std::optional<Checkpoint> read_file(const std::string &path, const Case<2> &setup)
    {
      std::ostringstream content;
      content << std::ifstream(path, std::ios::binary).rdbuf();
      try
      {
        Archive archive = open(content.str(), path);
        Identity stored;
        transfer(archive, stored);
        const Identity now(setup);
        if (!stored.is_same_as(now))
          return {};
        Checkpoint checkpoint;
        checkpoint.is_of_release_1_1 = stored.keys.count(mechanics_key) == 0;
        checkpoint.has_same_files = std::none_of(
            now.keys.begin(), now.keys.end(),
            [&](const auto &key) { return stored.lacks_file(key.first) && !key.second.empty(); });
        transfer(archive, checkpoint);
        complete(checkpoint.state, setup);
        if (checkpoint.state.n_steps > setup.growth.max_steps ||
            !has_same_toughness(checkpoint.state, setup))
          return {};
        return checkpoint;
      }
      catch (const Damaged &)
      {
        throw InputError(path +
                         ": this checkpoint is damaged. Set Growth/Resume = false to start again.");
      }
    }
  } // namespace

  void Checkpoint::write(const Case<2> &setup, ResultFolder &folder) const
  {
    std::map<int, mpi::Message> outgoing;
    outgoing[0].write(faces);
    Checkpoint whole{state, tracks, {}, table, strain_energy};
    for (auto &[sender, message] : mpi::exchange(std::move(outgoing), folder.communicator))
      for (const PatchMemory<2> &patch : message.read_vector<PatchMemory<2>>())
        whole.faces.push_back(patch);
    if (mpi::rank(folder.communicator) > 0)
      return;
    Archive archive;
    Identity identity(setup);
    transfer(archive, identity);
    transfer(archive, whole);
    folder.write(file_name,
                 [&](std::ostream &out) {
                   out << title << format << ' ' << checksum(archive.bytes) << '\n'
                       << archive.bytes;
                 });
  }

  std::optional<Checkpoint> Checkpoint::read(const Case<2> &setup, MPI_Comm communicator, Log &log)
  {
    const std::filesystem::path output = setup.output.directory;
    bool has_any = false;
    for (const std::filesystem::path &folder : {output / SeriesFolder::waiting_name, output})
    {
      const std::string path = folder / file_name;
      if (!setup.growth.resume ||
          mpi::max(std::filesystem::is_regular_file(path), communicator) == 0)
        continue;
      has_any = true;
      std::optional<Checkpoint> result;
      mpi::share_errors(communicator, [&] { result = read_file(path, setup); });
      if (result && !result->has_same_files)
        log.warn(path + ": a checkpoint of release 1.1 does not record what the input files held. "
                        "If one has changed since, set Growth/Resume = false.");
      if (result)
        return result;
    }
    if (has_any)
      log.say("The checkpoint in " + setup.output.directory +
              " is of another case, or an input file has changed, so this run starts from the "
              "beginning.");
    return {};
  }
} // namespace msxfem
