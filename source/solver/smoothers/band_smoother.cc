#include "solver/smoothers/band_smoother.h"

#include "solver/smoothers/conjugate_gradients.h"

namespace msxfem
{
  std::vector<int> BandSmoother::find_rows(const std::vector<Wirebasket::Label> &labels)
  {
    // A node's unknowns are consecutive.
    std::vector<int> rows;
    for (std::size_t first = 0, end = 0; first < labels.size(); first = end)
    {
      bool is_enriched = false;
      for (; end < labels.size() && labels[end].entity == labels[first].entity &&
             labels[end].fraction == labels[first].fraction;
           ++end)
        is_enriched |= labels[end].kind != UnknownKind::standard;
      for (std::size_t i = first; i < end && is_enriched; ++i)
        rows.push_back(i);
    }
    return rows;
  }

  BandSmoother::BandSmoother(Multiscale &levels, std::vector<int> band_rows)
      : levels(levels), rows(std::move(band_rows)),
        map(la::Map::contiguous(rows.size(), levels.matrix.communicator()))
  {
    BandSmoother::update();
  }

  void BandSmoother::update()
  {
    const la::Matrix &matrix = levels.matrix;
    gauss_seidel = la::Relaxation::gauss_seidel(matrix);
    band.reset();
    la::Vector own_numbers(matrix.rows());
    own_numbers = -1;
    for (std::size_t i = 0; i < rows.size(); ++i)
      own_numbers[rows[i]] = map.global(i);
    const la::Vector numbers = la::Transfer(matrix.columns(), matrix.rows()).fetch(own_numbers);
    la::SparseRows part;
    for (const int i : rows)
    {
      const la::Row row = matrix.row(i);
      for (int k = 0; k < row.size; ++k)
        if (numbers[row.columns[k]] >= 0)
          part.add(numbers[row.columns[k]], row.values[k]);
      part.end_row();
    }
    band = DirectSolver::create(part.to_matrix(map, map));
    levels.prolongation();
  }

  void BandSmoother::iterate(const la::Vector &, la::Vector &d, la::Vector &r, Progress &progress)
  {
    conjugate_gradients([&](const la::Vector &x, la::Vector &y) { levels.matrix.vmult(y, x); },
                        [&](const la::Vector &x, la::Vector &y) { precondition(x, y); }, r, d,
                        [&](const double residual) { return progress.count(residual, d); });
  }

  void BandSmoother::precondition(const la::Vector &residual, la::Vector &correction)
  {
    la::Vector rest = la::Vector::uninitialised(residual.map());
    const auto remaining = [&]() -> const la::Vector &
    {
      levels.matrix.residual(rest, correction, residual);
      return rest;
    };
    correction = 0;
    sweep(residual, correction);
    solve_band(remaining(), correction);
    levels.correct(levels.prolongation(), remaining(), correction);
    solve_band(remaining(), correction);
    sweep(remaining(), correction);
  }

  void BandSmoother::sweep(const la::Vector &residual, la::Vector &x) const
  {
    la::Vector correction(x.map());
    gauss_seidel.vmult(correction, residual);
    x.add(1, correction);
  }

  void BandSmoother::solve_band(const la::Vector &residual, la::Vector &x) const
  {
    la::Vector part(map);
    la::Vector correction(map);
    for (std::size_t i = 0; i < rows.size(); ++i)
      part[i] = residual[rows[i]];
    band->solve(part, correction);
    for (std::size_t i = 0; i < rows.size(); ++i)
      x[rows[i]] += correction[i];
  }
} // namespace msxfem
