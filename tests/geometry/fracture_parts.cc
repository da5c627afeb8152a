// The parts of fractures: their identities and neighbours, against the geometry that they are of.

#include "base/disjoint_sets.h"
#include "base/mpi.h"
#include "mesh/fracture_mesh.h"
#include "support/networks.h"
#include "support/surfaces.h"
#include "support/worst.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim>
  struct PartsOf
  {
    using Part = typename FractureMesh<dim>::Part;

    PartsOf(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures,
            MPI_Comm communicator = MPI_COMM_SELF)
        : two_level(FractureNetwork<dim>(grid, fractures), cube<dim>(0, 1, 2).n_cells,
                    communicator),
          cut(two_level, 1, 1), mesh(cut), parts(mesh.parts())
    {
      for (const Part &part : parts)
      {
        numbers.emplace(mesh.id(part), neighbours.size());
        neighbours.push_back(mesh.neighbours(part));
      }
    }

    DisjointSets components() const
    {
      DisjointSets sets(parts.size());
      for (std::size_t i = 0; i < parts.size(); ++i)
        for (const FractureNeighbour<dim> &other : neighbours[i])
          sets.join(i, numbers.at(other.id));
      return sets;
    }

    int n_components() const
    {
      DisjointSets sets = components();
      int n = 0;
      for (int i = 0; i < int(parts.size()); ++i)
        n += sets.find(i) == i ? 1 : 0;
      return n;
    }

    /// What the parts of one fracture share with those of another, or twice what they share among
    /// themselves.
    double shared(const int fracture, const int other) const
    {
      double sum = 0;
      for (std::size_t i = 0; i < parts.size(); ++i)
        for (const FractureNeighbour<dim> &next : neighbours[i])
          if (parts[i].patch->fracture == fracture && next.id.fracture == other)
            sum += next.measure;
      return sum;
    }

    TwoLevelMesh<dim> two_level;
    CutMesh<dim> cut;
    FractureMesh<dim> mesh;
    std::vector<Part> parts;
    std::map<FracturePartId, int> numbers;
    std::vector<std::vector<FractureNeighbour<dim>>> neighbours;
  };

  /// In 2D, the number of ends.
  template <int dim>
  double perimeter(const Facet<dim> &facet)
  {
    double sum = 0;
    for (std::size_t i = 0; i < facet.size(); ++i)
      sum += dim == 2 ? 1 : facet[i].distance(facet[(i + 1) % facet.size()]);
    return sum;
  }

  template <int dim>
  Facet<dim> in_unit_box(const Facet<dim> &facet)
  {
    return clip(facet, Point<dim>(), cube<dim>(0, 1, 1).upper, 0.);
  }

  template <int dim>
  bool comes_within(Facet<dim> facet, const FractureFacet<dim> &other, const double distance)
  {
    auto bounds = rim(other.facet, other.plane.normal);
    bounds.push_back(other.plane);
    bounds.push_back(other.plane.flipped());
    for (const Hyperplane<dim> &bound : bounds)
      facet = clip(facet, Hyperplane<dim>{bound.normal, bound.offset + distance});
    return !facet.empty();
  }

  /// The number of repeated identities, and of neighbours that do not return the same numbers.
  template <int dim>
  double count_one_sided(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    const PartsOf<dim> all(grid, fractures);
    double n = all.parts.size() - all.numbers.size();
    for (const auto &entry : all.numbers)
      for (const FractureNeighbour<dim> &next : all.neighbours[entry.second])
      {
        const auto &back = all.neighbours[all.numbers.at(next.id)];
        n += std::abs(1 - std::count_if(back.begin(), back.end(),
                                        [&](const FractureNeighbour<dim> &other)
                                        {
                                          return other.id == entry.first &&
                                                 other.measure == next.measure &&
                                                 other.middle == next.middle;
                                        }));
      }
    return n;
  }

  /// In 3D, cutting leaves out a sliver or has it twice where a polygon all but follows the grid.
  template <int dim>
  bool is_tiled(const PartsOf<dim> &all)
  {
    double excess = 0;
    for (const CutCell<dim> &cell : all.cut.cut_cells())
      for (const auto &patch : cell.patches)
        excess += measure<dim>(patch.facet);
    for (const FractureFacet<dim> &whole : all.two_level.network().geometry().facets)
      excess -= measure<dim>(in_unit_box<dim>(whole.facet));
    return dim == 2 || std::abs(excess) < 2e-6 * std::pow(all.cut.grid().spacing(0), 2);
  }

  /// Of each segment or triangle alone: what its parts do not share is its own rim.
  template <int dim>
  double error_of_rims(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    double worst = 0;
    for (Fracture<dim> lone : fractures)
    {
      lone.points.resize(dim);
      if (!refusal([&] { FractureNetwork<dim>(grid, {lone}); }).empty())
        continue;
      const PartsOf<dim> all(grid, {lone});
      double unshared = -all.shared(0, 0);
      for (const auto &part : all.parts)
        unshared += perimeter<dim>(part.patch->facet);
      for (const FractureFacet<dim> &whole : all.two_level.network().geometry().facets)
        unshared -= perimeter<dim>(in_unit_box<dim>(whole.facet));
      keep_worst(worst,
                 (is_tiled(all) ? std::abs(unshared) : 0) + std::max(all.n_components() - 1, 0));
    }
    return worst;
  }

  /// The pairs of parts that are apart though their facets touch, directly or through others, and
  /// those that are joined though their facets are not even near.
  template <int dim>
  double count_misjoined(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    const PartsOf<dim> all(grid, fractures);
    const auto &facets = all.two_level.network().geometry().facets;
    const Tolerances tolerances(grid);
    DisjointSets touching(facets.size());
    DisjointSets near(facets.size());
    for (std::size_t i = 0; i < facets.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
      {
        if (comes_within(in_unit_box<dim>(facets[i].facet), facets[j], 1e-12))
          touching.join(i, j);
        if (comes_within(in_unit_box<dim>(facets[i].facet), facets[j], tolerances.merge))
          near.join(i, j);
      }

    std::vector<int> facet_of;
    for (const auto &part : all.parts)
    {
      const Point<dim> centroid = all.mesh.centroid(part);
      const auto found = std::find_if(facets.begin(), facets.end(),
                                      [&](const FractureFacet<dim> &facet)
                                      {
                                        return facet.fracture == part.patch->fracture &&
                                               comes_within(Facet<dim>{centroid, centroid}, facet,
                                                            2 * tolerances.on_plane);
                                      });
      if (found == facets.end())
        return all.parts.size();
      facet_of.push_back(found - facets.begin());
    }
    DisjointSets joined = all.components();
    double n = 0;
    for (std::size_t i = 0; i < facet_of.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
        n += joined.find(i) == joined.find(j)
                 ? near.find(facet_of[i]) != near.find(facet_of[j])
                 : touching.find(facet_of[i]) == touching.find(facet_of[j]);
    return n;
  }

  /// The parts whose identity, shape or neighbours differ from those on one rank, and those that no
  /// rank owns.
  template <int dim>
  double count_differing(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    const PartsOf<dim> alone(grid, fractures);
    const PartsOf<dim> shared(grid, fractures, MPI_COMM_WORLD);
    const auto is_same = [](const FractureNeighbour<dim> &a, const FractureNeighbour<dim> &b)
    { return a.id == b.id && a.measure == b.measure; };
    double n = 0;
    double n_owned = 0;
    for (const auto &[id, i] : shared.numbers)
    {
      const int j = alone.numbers.at(id);
      n += shared.parts[i].patch->facet != alone.parts[j].patch->facet;
      if (!shared.mesh.owns(shared.parts[i]))
        continue;
      ++n_owned;
      n += !std::equal(shared.neighbours[i].begin(), shared.neighbours[i].end(),
                       alone.neighbours[j].begin(), alone.neighbours[j].end(), is_same);
    }
    return mpi::sum(n, MPI_COMM_WORLD) +
           std::abs(mpi::sum(n_owned, MPI_COMM_WORLD) - alone.parts.size());
  }

  /// After a fracture is added, and in 2D the first is extended: the parts that have kept their
  /// shape but not their identity.
  template <int dim>
  double count_renamed(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    std::vector<Fracture<dim>> grown = fractures;
    if (dim == 2)
      grown[0].points.push_back(grown[0].points.back() + 0.13 * Point<dim>::unit_vector(0) +
                                0.07 * Point<dim>::unit_vector(1));
    grown.push_back(fracture<dim>(dim == 2 ? std::vector{0.1, 0.23, 0.9, 0.71}
                                           : std::vector{.1, .2, .3, .9, .4, .5, .3, .9, .7}));
    const PartsOf<dim> before(grid, fractures);
    const PartsOf<dim> after(grid, grown);
    double n = 0;
    for (const auto &old : before.parts)
      for (const auto &part : after.parts)
        if (part.cell->index == old.cell->index && part.patch->fracture == old.patch->fracture &&
            std::is_permutation(old.patch->facet.begin(), old.patch->facet.end(),
                                part.patch->facet.begin(), part.patch->facet.end(),
                                [](const auto &a, const auto &b) { return a.distance(b) < 1e-13; }))
          n += after.mesh.id(part) != before.mesh.id(old);
    return n;
  }

  template <int dim>
  void check_parts(const int n_seeds)
  {
    check_networks<dim>("repeated identities and one-sided neighbours", 0.5, n_seeds,
                        count_one_sided<dim>);
    check_networks<dim>("rim of a lone fracture less what its parts leave unshared", 1e-2, n_seeds,
                        error_of_rims<dim>);
    check_networks<dim>("parts joined otherwise than their fractures", 0.5, n_seeds,
                        count_misjoined<dim>);
    check_networks<dim>("untouched parts that growth renames", 0.5, n_seeds, count_renamed<dim>);
  }
} // namespace

MSXFEM_TEST(parts_follow_the_geometry)
{
  check_parts<2>(100);
  check_parts<3>(40);
}

MSXFEM_TEST(parts_on_any_ranks)
{
  check_networks<2>("parts that differ from those on one rank", 0.5, 20, count_differing<2>);
  check_networks<3>("parts that differ from those on one rank", 0.5, 10, count_differing<3>);
}

MSXFEM_TEST(parts_at_junctions)
{
  // On a grid line, or not; through a node, or not.
  bool do_traces_meet = true;
  double error = 0;
  for (const double y : {0.5, 0.53})
    for (const double x : {0.25, 0.31})
      for (const auto &[start, n_pairs] :
           {std::pair(0.1, 4), std::pair(y, 2), std::pair(y + 1e-4, 0)})
      {
        const PartsOf<2> traces(cube<2>(0, 1, 8),
                                {fracture<2>({0.1, y, 0.9, y}), fracture<2>({x, start, x, 0.9})});
        do_traces_meet = do_traces_meet && traces.shared(0, 1) == n_pairs &&
                         traces.n_components() == (n_pairs > 0 ? 1 : 2);
        const PartsOf<3> planes(
            cube<3>(0, 1, 4),
            {fracture<3>({0.1, y, 0.1, 0.9, y, 0.1, 0.9, y, 0.9, 0.1, y, 0.9}),
             fracture<3>({x, start, 0.2, x, 0.9, 0.2, x, 0.9, 0.8, x, start, 0.8})});

        // A polygon that abuts is carried a hair through the other, and so crosses it.
        keep_worst(error, std::abs(planes.shared(0, 1) - (n_pairs > 0 ? 4 * 0.6 : 0)));
      }
  check("four pairs of parts meet at a crossing, two at an abutment, none over a gap",
        do_traces_meet);
  check_below("3D, shared length less four times that of the intersection", error, 1e-4);

  bool is_chain = true;
  for (double miss = 1e-10; miss < 1e-3; miss *= 1.7)
  {
    const PartsOf<2> trace(cube<2>(0, 1, 40), {fracture<2>({0.11, 0.11 + miss, 0.9, 0.9 + miss})});
    is_chain = is_chain && trace.n_components() == 1 &&
               trace.shared(0, 0) == 2. * (trace.parts.size() - 1);
  }
  check("a trace that grazes nodes is a chain", is_chain);

  const auto dome = [](const double u, const double v)
  { return Point<3>(0.1 + 0.8 * u, 0.1 + 0.8 * v, 0.4 + 0.5 * u * (1 - u) + 0.4 * v * (1 - v)); };
  check("a curved surface is in one piece",
        PartsOf<3>(cube<3>(0, 1, 5), triangles(6, 6, dome)).n_components() == 1);
}

MSXFEM_TEST(parts_find_forerunners)
{
  // The first trace is lengthened within its last cell and beyond, and a new one splits a part.
  const Grid<2> grid = cube<2>(0, 1, 8);
  for (const double slope : {0., 0.3})
  {
    const auto trace = [&](const double end) {
      return fracture<2>({0.1, 0.5, end, 0.5 + slope * (end - 0.1)});
    };
    const PartsOf<2> before(grid, {trace(0.6)});
    const PartsOf<2> after(grid, {trace(0.9), fracture<2>({0.3, 0.2, 0.32, 0.9})});
    bool is_right = after.parts.size() > before.parts.size();
    for (const auto &part : after.parts)
    {
      const Point<2> centroid = after.mesh.centroid(part);
      const auto found = before.mesh.find(part.patch->fracture, centroid);
      is_right = is_right && found.has_value() == (part.patch->fracture == 0 && centroid[0] < 0.6);
      if (found)
        is_right = is_right &&
                   (found->patch->facet[0] - centroid) * (found->patch->facet[1] - centroid) < 0;
    }
    check(std::string(slope == 0 ? "on a grid line" : "aslant") +
              ", old faces find the part that held them, and new ones none",
          is_right);
  }
}
