#include "solver/black_box/layout.h"

#include "base/sparse.h"
#include "solver/black_box/checks.h"

#include <cmath>
#include <tuple>

namespace msxfem::black_box
{
  Layout::Layout(const Epetra_CrsMatrix &matrix, const std::vector<UnknownLabel> &unknowns,
                 const Placement &placement)
      : grid(placement.grid), callers_map(matrix.RowMap()),
        communicator(communicator_of(callers_map))
  {
    const Epetra_Vector scales = unit_diagonal_scales(matrix);
    for (int i = 0; i < matrix.NumMyRows(); ++i)
    {
      const Row row(matrix, i);
      const bool is_constrained = std::count(row.values, row.values + row.size, 0.) + 1 == row.size;
      images.push_back({-1, placement.places[i], scales[i], is_constrained});
    }

    const Epetra_Map moved_map = listed_map(move_labels(unknowns), communicator);
    map = std::make_unique<Epetra_Map>(contiguous_map(labels.size(), communicator));
    mover = std::make_unique<Epetra_Import>(moved_map, callers_map);
    moved_scales = std::make_unique<Epetra_Vector>(moved_map);
    moved_scales->Import(scales, *mover, Insert);

    Epetra_Vector moved_rows(moved_map);
    for (int i = 0; i < moved_rows.MyLength(); ++i)
      moved_rows[i] = map->GID(i);
    Epetra_Vector rows(callers_map);
    rows.Export(moved_rows, *mover, Insert);
    for (int i = 0; i < rows.MyLength(); ++i)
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
      Parcel parcel{{int(grid.cell_of(entity))}, {}, callers_map.GID(int(i))};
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

  std::vector<Image> Layout::images_of(const Epetra_BlockMap &numbers) const
  {
    const int n = numbers.NumMyElements();
    std::vector<int> owners(n);
    std::vector<int> local_rows(n);
    callers_map.RemoteIDList(n, numbers.MyGlobalElements(), owners.data(), local_rows.data());
    std::map<int, mpi::Message> questions;
    for (int i = 0; i < n; ++i)
      questions[owners[i]].write(local_rows[i]);
    std::map<int, mpi::Message> answers;
    for (auto &[sender, message] : mpi::exchange(std::move(questions), communicator))
      while (!message.at_end())
        answers[sender].write(images[message.read<int>()]);
    answers = mpi::exchange(std::move(answers), communicator);
    std::vector<Image> result;
    result.reserve(n);
    for (const int owner : owners)
      result.push_back(answers[owner].read<Image>());
    return result;
  }

  std::unique_ptr<Epetra_CrsMatrix> Layout::transform(const Epetra_CrsMatrix &matrix) const
  {
    const std::vector<Image> columns = images_of(matrix.ColMap());
    const auto append = [&](const int i, SparseRows &rows)
    {
      const Row row(matrix, i);
      for (int k = 0; k < row.size; ++k)
        if (const Image &column = columns[row.columns[k]]; row.values[k] != 0)
          rows.add(column.row, column.row == images[i].row
                                   ? 1
                                   : row.values[k] * (images[i].scale * column.scale));
      rows.end_row();
    };

    // For each of the solver's rows: the caller's row that it is, or else what has arrived of it.
    std::vector<int> sources(map->NumMyElements());
    std::map<int, mpi::Message> outgoing;
    for (int i = 0; i < matrix.NumMyRows(); ++i)
      if (map->MyGID(images[i].row))
        sources[map->LID(images[i].row)] = i;
      else
      {
        SparseRows row;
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
        auto &row = arrived[map->LID(message.read<int>())];
        row.first = message.read_vector<int>();
        row.second = message.read_vector<double>();
      }

    SparseRows rows;
    rows.columns.reserve(matrix.NumMyNonzeros());
    rows.values.reserve(matrix.NumMyNonzeros());
    for (int i = 0; i < map->NumMyElements(); ++i)
      if (const auto row = arrived.extract(i))
      {
        for (std::size_t k = 0; k < row.mapped().first.size(); ++k)
          rows.add(row.mapped().first[k], row.mapped().second[k]);
        rows.end_row();
      }
      else
        append(sources[i], rows);
    return rows.to_matrix(*map, *map);
  }

  Epetra_Vector Layout::load_for_solver(const Epetra_Vector &load) const
  {
    check_length(load, callers_map);
    Epetra_Vector result(*map);
    Epetra_Vector moved(View, mover->TargetMap(), result.Values());
    moved.Import(Epetra_Vector(View, callers_map, load.Values()), *mover, Insert);
    for (int i = 0; i < result.MyLength(); ++i)
      result[i] *= (*moved_scales)[i];
    return result;
  }

  void Layout::solution_for_caller(const Epetra_Vector &solution, Epetra_Vector &result) const
  {
    check_length(result, callers_map);
    Epetra_Vector moved(*moved_scales);
    for (int i = 0; i < moved.MyLength(); ++i)
      moved[i] *= solution[i];
    Epetra_Vector(View, callers_map, result.Values()).Export(moved, *mover, Insert);
  }

  double Layout::callers_norm(const Epetra_Vector &residual) const
  {
    double square = 0;
    for (int i = 0; i < residual.MyLength(); ++i)
      square += std::pow(residual[i] / (*moved_scales)[i], 2);
    return std::sqrt(mpi::sum(square, communicator));
  }
} // namespace msxfem::black_box
