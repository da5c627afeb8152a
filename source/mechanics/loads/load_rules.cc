#include "mechanics/loads/load_rules.h"

#include "mechanics/loads/sampled_seam.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// A curved jump would be divided for ever. In 3D a part that is no box counts as four.
    constexpr int most_parts = 256;

    /// One survey clears a block with this many cells along each side.
    constexpr int cells_per_block = 8;

    double mix_components(const double value)
    {
      return value;
    }

    template <typename TensorType>
    double mix_components(const TensorType &value)
    {
      double sum = 0;
      for (unsigned int i = 0; i < TensorType::n_independent_components; ++i)
        sum = 0.7390851 * sum + value[TensorType::unrolled_to_component_indices(i)];
      return sum;
    }
  } // namespace

  /// A facet, a piece, or with neither a box, which is much the cheapest.
  template <int dim>
  struct LoadRules<dim>::Part
  {
    static Part box(const Grid<dim> &grid, const IndexBox<dim> &cells)
    {
      Part part;
      part.lower = grid.node(cells.lower);
      part.upper = grid.node(cells.upper);
      return part;
    }

    bool is_box() const { return facet.empty() && piece.faces.empty(); }

    double size() const
    {
      if (!is_box())
        return facet.empty() ? piece.volume : measure<dim>(facet);
      double volume = 1;
      for (int axis = 0; axis < dim; ++axis)
        volume *= upper[axis] - lower[axis];
      return volume;
    }

    /// Cuts off what lies above a plane, unless either side would be thinner than `slack`.
    std::optional<Part> split(const Hyperplane<dim> &plane, const double slack)
    {
      Part above;
      for (int axis = 0; axis < dim && is_box(); ++axis)
        if (std::abs(plane.normal[axis]) == 1)
        {
          const double at = plane.offset * plane.normal[axis];
          if (!(at > lower[axis] + slack && at < upper[axis] - slack))
            return {};
          above = *this;
          above.lower[axis] = upper[axis] = at;
          return above;
        }
      if (!facet.empty())
      {
        const Facet<dim> below = clip(facet, plane, slack);
        above.facet = clip(facet, plane.flipped(), slack);
        if (below.empty() || above.facet.empty() || below == facet)
          return {};
        facet = below;
        return above;
      }
      if (is_box())
        piece = Piece<dim>::box(lower, upper);
      above.piece = piece.split(plane, 2 * dim, slack);
      if (above.piece.faces.empty())
        return {};
      piece.compute_volume_and_centroid();
      above.piece.compute_volume_and_centroid();
      return above;
    }

    void make_rule(const CellBasis<dim> &basis, Rule<dim> &points) const
    {
      if (!facet.empty())
        facet_rule(facet, basis.singularities(), points);
      else if (is_box())
        box_rule(lower, upper, 2, points);
      else if (basis.has_tips())
        piece_rule(piece, basis.singularities(), Accuracy::full, points);
      else
        piece_rule(piece, {}, Accuracy::reduced, points);
    }

    Point<dim> lower;
    Point<dim> upper;
    Piece<dim> piece;
    Facet<dim> facet;
  };

  template <int dim>
  LoadRules<dim>::LoadRules(const Grid<dim> &grid) : grid(grid)
  {
    hull.slack = 1e-6 * grid.smallest_spacing();
  }

  template <int dim>
  template <typename Value>
  void LoadRules<dim>::follow(const Field<dim, Value> &field)
  {
    if (!field)
      return;
    const auto *surveyed = field.template target<Surveyed<Field<dim, Value>>>();
    loads.push_back({surveyed ? &surveyed->survey : nullptr,
                     [&field, &grid = grid](const Point<dim> &point)
                     { return mix_components(field(grid.to_user(point))); }});
  }

  template <int dim>
  void LoadRules<dim>::set_corners(const Part &part)
  {
    corners.assign(part.facet.begin(), part.facet.end());
    for (const auto &face : part.piece.faces)
      for (const Point<dim> &vertex : face.facet)
        if (std::find(corners.begin(), corners.end(), vertex) == corners.end())
          corners.push_back(vertex);
    for (int v = 0; v < (1 << dim) && part.is_box(); ++v)
    {
      Point<dim> &corner = corners.emplace_back();
      for (int axis = 0; axis < dim; ++axis)
        corner[axis] = ((v >> axis) & 1 ? part.upper : part.lower)[axis];
    }
    hull.corners.resize(corners.size());
    for (std::size_t i = 0; i < corners.size(); ++i)
      for (int axis = 0; axis < dim; ++axis)
        hull.corners[i][axis] = grid.to_user(corners[i])[axis];
  }

  template <int dim>
  bool LoadRules<dim>::is_smooth_round(const Index<dim> &cell)
  {
    if (loads.empty())
      return true;
    Index<dim> first;
    for (int axis = 0; axis < dim; ++axis)
      first[axis] = cell[axis] - cell[axis] % cells_per_block;
    const auto [entry, is_new] = smooth_blocks.try_emplace(first);
    if (is_new)
    {
      set_corners(Part::box(
          grid, IndexBox<dim>::at(first).grown(0, cells_per_block - 1).within(grid.cells())));
      entry->second = std::all_of(loads.begin(), loads.end(),
                                  [&](const Load &load)
                                  {
                                    if (!load.survey)
                                      return false;
                                    const Survey survey = (*load.survey)(hull);
                                    return !survey.seam && !survey.needs_samples;
                                  });
    }
    return entry->second;
  }

  template <int dim>
  std::optional<Hyperplane<dim>> LoadRules<dim>::find_seam(const Part &part)
  {
    set_corners(part);
    for (const Load &load : loads)
    {
      const Survey survey = load.survey ? (*load.survey)(hull) : Survey{{}, true};
      if (survey.seam)
      {
        Tensor<1, dim> normal;
        Point<dim> point;
        for (int axis = 0; axis < dim; ++axis)
        {
          normal[axis] = survey.seam->normal[axis];
          point[axis] = survey.seam->point[axis];
        }
        const double length = normal.norm();
        for (int axis = 0; axis < dim; ++axis)
          normal[axis] /= length;
        return Hyperplane<dim>{normal, normal * grid.to_local(point)};
      }
      if (survey.needs_samples)
        if (const auto plane = sampled_seam<dim>(load.probe, corners))
          return plane;
    }
    return {};
  }

  template <int dim>
  void LoadRules<dim>::divide(Part whole, const CellBasis<dim> &basis)
  {
    if (!find_seam(whole))
      return;
    if (whole.is_box() && basis.has_tips())
      whole.piece = basis.piece();
    std::multimap<double, Part> open;
    open.emplace(0, std::move(whole));
    Rule<dim> points;
    for (int n_parts = 1; !open.empty();)
    {
      Part part = std::move(open.extract(open.begin()).mapped());
      const auto seam = n_parts < most_parts ? find_seam(part) : std::nullopt;
      if (std::optional<Part> other = seam ? part.split(*seam, 0.1 * hull.slack) : std::nullopt)
      {
        n_parts += dim == 2 || part.is_box() ? 1 : 4;
        for (Part *half : {&part, &*other})
        {
          const double size = half->size();
          open.emplace(-size, std::move(*half));
        }
      }
      else if (n_parts > 1)
      {
        part.make_rule(basis, points);
        rule.insert(rule.end(), points.begin(), points.end());
      }
    }
  }

  template <int dim>
  const Rule<dim> &LoadRules<dim>::divide(const CellBasis<dim> &basis)
  {
    rule.clear();
    if (is_smooth_round(basis.cell()))
      return rule;
    Part whole = Part::box(grid, IndexBox<dim>::at(basis.cell()));
    if (!basis.is_whole())
      whole.piece = basis.piece();
    divide(std::move(whole), basis);
    return rule;
  }

  template <int dim>
  const Rule<dim> &LoadRules<dim>::divide(const CellBasis<dim> &basis, const Facet<dim> &facet)
  {
    rule.clear();
    if (is_smooth_round(basis.cell()))
      return rule;
    Part whole;
    whole.facet = facet;
    divide(std::move(whole), basis);
    return rule;
  }

  template <int dim>
  InnerLoadRules<dim>::InnerLoadRules(const FractureNetwork<dim> &network, const Loads<dim> &loads)
      : network(network), rock(network.grid()), faces(rock), uniform(rock), cavities(rock),
        ground(rock)
  {
    rock.follow(loads.body_force);
    rock.follow(loads.initial_stress);
    faces.follow(loads.fracture_pressure);
    cavities.follow(loads.cavity_pressure);
    cavities.follow(loads.wall_support);
    if (loads.wall_support)
      cavities.follow(loads.initial_stress);
    ground.follow(loads.ground_pressure);
  }

#define INSTANTIATE(dim)                                                                           \
  template class InnerLoadRules<dim>;                                                              \
  template class LoadRules<dim>;                                                                   \
  template void LoadRules<dim>::follow(const Field<dim> &);                                        \
  template void LoadRules<dim>::follow(const Field<dim, Tensor<1, dim>> &);                        \
  template void LoadRules<dim>::follow(const Field<dim, SymmetricTensor<2, dim>> &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
