#include "solver/black_box/layout.h"

#include "base/la/matrix.h"
#include "solver/black_box/checks.h"

#include <cmath>
#include <tuple>

namespace msxfem::black_box
{
  Layout::Layout(const la::Matrix &matrix, const std::vector<UnknownLabel> &unknowns,
                 const Placement &placement)
      : grid(placement.grid), callers_map(matrix.rows()), communicator(callers_map.communicator())
  {
    const la::Vector scales = unit_diagonal_scales(matrix);
    for (int i = 0; i < matrix.n_rows(); ++i)
    {
      const la::Row row = matrix.row(i);
      const bool is_constrained = std::count(row.values, row.values + row.size, 0.) + 1 == row.size;
      images.push_back({-1, placement.places[i], scales[i], is_constrained});
    }

    const la::Map moved_map = la::Map::listed(move_labels(unknowns), communicator);
    map = la::Map::contiguous(labels.size(), communicator);
    mover = la::Transfer(moved_map, callers_map);
    moved_scales.resize(moved_map.size());
    mover.fetch(scales.data(), moved_scales.data());

    la::Vector moved_rows(moved_map);
    for (int i = 0; i < moved_rows.size(); ++i)
      moved_rows[i] = map.global(i);
    la::Vector rows(callers_map);
    mover.send(moved_rows.data(), rows.data());
    for (int i = 0; i < rows.size(); ++i)
      images[i].row = rows[i];
  }

  std::vector<int> Layout::move_labels(const std::vector<UnknownLabel> &unknowns)
  {
    struct Parcel
    {
      /// The cell, and the node's z, y and x in it, without their roundoff.
      std::array<int, 4> key;
      Wirebasket::Label label;
      int number;
    };
    std::map<int, mpi::Message> outgoing;
    for (std::size_t i = 0; i < unknowns.size(); ++i)
    {
      const auto &[entity, fraction] = images[i].place;
      Parcel parcel{{int(grid.cell_of(entity))}, {}, callers_map.global(int(i))};
      for (int a = 0; a < 3; ++a)
        parcel.key[3 - a] = std::lround(std::ldexp(fraction[a], 16));
      parcel.label.fraction = fraction;
      parcel.label.scale = unknowns[i].scale * images[i].scale;
      parcel.label.entity = grid.entities().position(entity);
      parcel.label.component = unknowns[i].component;
      parcel.label.kind = unknowns[i].kind;
      outgoing[grid.owner(entity)].write(parcel);
    }
    std::vector<Parcel> parcels;
    for (auto &[sender, message] : mpi::exchange(std::move(outgoing), communicator))
      while (!message.at_end())
        parcels.push_back(message.read<Parcel>());
    const auto order = [](const Parcel &p)
    { return std::tie(p.key, p.label.kind, p.label.component, p.number); };
    std::sort(parcels.begin(), parcels.end(),
              [&](const Parcel &a, const Parcel &b) { return order(a) < order(b); });

    std::vector<int> numbers;
    for (std::size_t i = 0; i < parcels.size(); ++i)
    {
      // The solver knows a node's unknowns by their equal fractions.
      if (i > 0 && parcels[i].key == parcels[i - 1].key)
        parcels[i].label.fraction = parcels[i - 1].label.fraction;
      labels.push_back(parcels[i].label);
      numbers.push_back(parcels[i].number);
    }
    return numbers;
  }

  std::vector<Image> Layout::images_of(const la::Map &numbers) const
  {
    const std::vector<std::pair<int, int>> places = callers_map.locate(numbers);
    std::map<int, mpi::Message> questions;
    for (const auto &[owner, local_row] : places)
      questions[owner].write(local_row);
    std::map<int, mpi::Message> answers;
    for (auto &[sender, message] : mpi::exchange(std::move(questions), communicator))
      while (!message.at_end())
        answers[sender].write(images[message.read<int>()]);
    answers = mpi::exchange(std::move(answers), communicator);
    std::vector<Image> result;
    result.reserve(places.size());
    for (const auto &place : places)
      result.push_back(answers[place.first].read<Image>());
    return result;
  }

  la::Matrix Layout::transform(const la::Matrix &matrix) const
  {
    const std::vector<Image> columns = images_of(matrix.columns());
    const auto append = [&](const int i, la::SparseRows &rows)
    {
      const la::Row row = matrix.row(i);
      for (int k = 0; k < row.size; ++k)
        if (const Image &column = columns[row.columns[k]]; row.values[k] != 0)
          rows.add(column.row, column.row == images[i].row
                                   ? 1
                                   : row.values[k] * (images[i].scale * column.scale));
      rows.end_row();
    };

    // For each of the solver's rows: the caller's row that it is, or else what has arrived of it.
    std::vector<int> sources(map.size());
    std::map<int, mpi::Message> outgoing;
    for (int i = 0; i < matrix.n_rows(); ++i)
      if (map.local(images[i].row) >= 0)
        sources[map.local(images[i].row)] = i;
      else
      {
        la::SparseRows row;
        append(i, row);
        mpi::Message &message = outgoing[grid.owner(images[i].place.entity)];
        message.write(images[i].row);
        message.write(row.columns);
        message.write(row.values);
      }
    std::map<int, std::pair<std::vector<int>, std::vector<double>>> arrived;
    for (auto &[sender, message] : mpi::exchange(std::move(outgoing), communicator))
      while (!message.at_end())
      {
        auto &row = arrived[map.local(message.read<int>())];
        row.first = message.read_vector<int>();
        row.second = message.read_vector<double>();
      }

    la::SparseRows rows;
    rows.columns.reserve(matrix.n_entries());
    rows.values.reserve(matrix.n_entries());
    for (int i = 0; i < map.size(); ++i)
      if (const auto row = arrived.extract(i))
      {
        for (std::size_t k = 0; k < row.mapped().first.size(); ++k)
          rows.add(row.mapped().first[k], row.mapped().second[k]);
        rows.end_row();
      }
      else
        append(sources[i], rows);
    return rows.to_matrix(map, map);
  }

  la::Vector Layout::load_for_solver(const la::Vector &load) const
  {
    check_length(load, callers_map);
    la::Vector result(map);
    mover.fetch(load.data(), result.data());
    for (int i = 0; i < result.size(); ++i)
      result[i] *= moved_scales[i];
    return result;
  }

  void Layout::solution_for_caller(const la::Vector &solution, la::Vector result) const
  {
    check_length(result, callers_map);
    std::vector<double> moved = moved_scales;
    for (std::size_t i = 0; i < moved.size(); ++i)
      moved[i] *= solution[i];
    mover.send(moved.data(), result.data());
  }

  double Layout::callers_norm(const la::Vector &residual) const
  {
    double square = 0;
    for (int i = 0; i < residual.size(); ++i)
      square += std::pow(residual[i] / moved_scales[i], 2);
    return std::sqrt(mpi::sum(square, communicator));
  }
} // namespace msxfem::black_box
