#include "space/node_enrichment.h"

#include "base/disjoint_sets.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// A node that a front enriches, and a cell in which they come close.
    template <int dim>
    struct Request
    {
      int node_number;
      int front; // negative if the node only has a cut cell
      double distance;
      Index<dim> node;
      Index<dim> cell;

      bool operator<(const Request &other) const
      {
        return std::tie(node_number, front, distance, cell) <
               std::tie(other.node_number, other.front, other.distance, other.cell);
      }
    };

    template <int dim>
    std::vector<Request<dim>> list_requests(const CutMesh<dim> &mesh, const double radius,
                                            const std::vector<bool> &is_wanted)
    {
      const Grid<dim> &grid = mesh.grid();
      const int reach = std::ceil(radius / grid.smallest_spacing());
      std::vector<Request<dim>> requests;
      const auto add = [&](const Index<dim> &node, const int front, const double distance,
                           const Index<dim> &cell)
      {
        if (const int number = mesh.number(node); number >= 0 && number < mesh.n_known_nodes() &&
                                                  (is_wanted.empty() || is_wanted[number]))
          requests.push_back({number, front, distance, node, cell});
      };
      for (const CutCell<dim> &cell : mesh.cut_cells())
      {
        const IndexBox<dim> vertices = IndexBox<dim>::at(cell.index).grown(0, 1);
        for (const Index<dim> &node : vertices)
          add(node, -1, 0, cell.index);
        std::pair<int, int> previous(-1, -1);
        for (const auto &seed : cell.seeds)
        {
          if (std::exchange(previous, {seed.front, seed.segment}) ==
              std::pair(seed.front, seed.segment))
            continue;
          const auto &segment =
              mesh.mesh().network().geometry().fronts[seed.front].segments[seed.segment];
          for (const Index<dim> &node : vertices.grown(reach, reach).within(grid.nodes()))
          {
            const Point<dim> point = grid.node(node);
            if (vertices.contains(node) ||
                nearest_on_segment(segment.a, segment.b, point).distance(point) <=
                    radius * (1 + 1e-9))
              add(node, seed.front,
                  vertices.contains(node) ? 0 : point.distance(grid.centre(cell.index)),
                  cell.index);
          }
        }
      }
      std::sort(requests.begin(), requests.end());
      return requests;
    }

    template <int dim>
    class Enricher
    {
    public:
      Enricher(const CutMesh<dim> &mesh, const TipEnrichment choice)
          : mesh(mesh), grid(mesh.grid()), tolerance(Tolerances(grid).touch),
            is_asymptotic(resolved(choice, mesh.mesh().network()) == TipEnrichment::asymptotic)
      {
      }

      /// Starts a node, and gives it a jump function for each component of its support but one.
      void add_jumps(const Index<dim> &at)
      {
        node = at;
        result = {};
        support.reinit(mesh, IndexBox<dim>::at(node).grown(1, 0).within(grid.cells()));
        const int n_pieces = support.centroids.size();
        sets.reset(n_pieces);
        for (const auto &edge : support.edges)
          sets.join(edge.a, edge.b);

        volumes.assign(n_pieces, 0);
        holders.clear();
        double total = 0;
        for (int v = 0; v < (1 << dim); ++v)
        {
          Index<dim> cell = node;
          for (int axis = 0; axis < dim; ++axis)
            cell[axis] -= (v >> axis) & 1;
          if (!support.box.contains(cell))
            continue;
          const int first = result.first_piece[v] = support.first_piece(cell);
          const CutCell<dim> *cut = mesh.cut_cell(cell);
          for (int piece = 0; piece < support.end_piece(cell) - first; ++piece)
          {
            const double volume = cut ? cut->pieces[piece].volume : grid.cell_volume();
            volumes[sets.find(first + piece)] += volume;
            total += volume;
            if (!cut || cut->excess(piece, grid.node(node)) <= tolerance)
              holders.push_back(first + piece);
          }
        }

        const double full = support.box.size() * grid.cell_volume();
        result.is_on_sliver = n_pieces > 0 && total < 0.01 * full;

        // A node on a fracture goes with the largest component that it touches.
        if (holders.empty())
        {
          holders.resize(n_pieces);
          std::iota(holders.begin(), holders.end(), 0);
        }
        own_piece = holders.empty() ? 0 : holders[0];
        for (const int piece : holders)
          if (volumes[sets.find(piece)] > (1 + 1e-6) * volumes[sets.find(own_piece)])
            own_piece = piece;
        result.components.resize(n_pieces);
        for (int piece = 0; piece < n_pieces; ++piece)
        {
          const int set = sets.find(piece);
          if (set != piece)
            result.components[piece] = result.components[set];
          else
          {
            result.components[piece] = set == sets.find(own_piece) ? 0 : ++result.n_jumps;
            result.is_ill_conditioned |= volumes[set] < 0.01 * full;
          }
        }
      }

      /// Gives the node a set of tip functions for each part of the rock, in a box that holds its
      /// support and `cells`, that touches the front.
      void add_tips(const int front, const IndexBox<dim> &cells)
      {
        region.reinit(mesh, support.box.with(cells));
        const TipFunctions<dim> functions(mesh.mesh().network().geometry().fronts[front], grid,
                                          region.box);
        std::vector<bool> is_reached(region.centroids.size());
        for (const Index<dim> &cell : region.box)
          if (const CutCell<dim> *cut = mesh.cut_cell(cell))
            for (const auto &seed : cut->seeds)
            {
              const int start = region.first_piece(cell) + seed.piece;
              if (seed.front != front || is_reached[start])
                continue;
              if (!functions.follow(region, start, branches))
                return;
              for (std::size_t piece = 0; piece < branches.size(); ++piece)
                is_reached[piece] = is_reached[piece] || branches[piece] != Branch();
              add_tip(front, functions);
            }
      }

      NodeEnrichment<dim> result;

    private:
      void add_tip(const int front, const TipFunctions<dim> &functions)
      {
        typename NodeEnrichment<dim>::Tip tip{front, {}, {}};
        for (const Index<dim> &cell : support.box)
          tip.branches.insert(tip.branches.end(), branches.begin() + region.first_piece(cell),
                              branches.begin() + region.end_piece(cell));
        const auto reached = std::find_if(tip.branches.begin(), tip.branches.end(),
                                          [](const Branch branch) { return branch != Branch(); });
        if (reached == tip.branches.end())
          return;

        // Where the functions do not reach the node, any shift keeps the space; this one keeps
        // them apart from the jump functions.
        const bool is_at_node = tip.branches[own_piece] != Branch();
        const int piece = is_at_node ? own_piece : reached - tip.branches.begin();
        typename TipFunctions<dim>::Gradients unused;
        functions.evaluate(is_at_node ? grid.node(node) : support.centroids[piece],
                           tip.branches[piece], tip.shift, unused);

        // A support holds single directions, which the fields would mix.
        if (is_asymptotic && grid.nodes().grown(-1, -1).contains(node))
          make_asymptotic(functions, tip);
        result.tips.push_back(std::move(tip));
        result.is_ill_conditioned = true;
      }

      void make_asymptotic(const TipFunctions<dim> &functions,
                           typename NodeEnrichment<dim>::Tip &tip) const
      {
        using Form = typename NodeEnrichment<dim>::Tip::Form;
        tip.form = std::count(tip.branches.begin(), tip.branches.end(), Branch()) > 0 ? Form::first
                                                                                      : Form::mixed;

        if (tip.form == Form::first)
          return;

        const double sign = TipFunctions<dim>::continuous(tip.shift);
        tip.mixing.resize(3);
        for (int l = 1; l < 4; ++l)
          tip.shift[l] *= sign;
        for (const Index<dim> &cell : support.box)
        {
          const std::array<Tensor<2, dim>, 3> part = functions.mixing_at(grid.centre(cell));
          for (int l = 0; l < 3; ++l)
            tip.mixing[l] += part[l] / double(support.box.size());
        }
      }

      const CutMesh<dim> &mesh;
      const Grid<dim> &grid;
      double tolerance;
      bool is_asymptotic;
      Index<dim> node = {};
      int own_piece = 0;
      PieceGraph<dim> support;
      PieceGraph<dim> region;
      DisjointSets sets;
      std::vector<double> volumes;
      std::vector<int> holders;
      std::vector<Branch> branches;
    };
  } // namespace

  template <int dim>
  TipEnrichment resolved(const TipEnrichment choice, const FractureNetwork<dim> &network)
  {
    // A few fronts cost little. Their number does not change with the mesh.
    constexpr std::size_t few = 8;
    if (choice != TipEnrichment::automatic)
      return choice;
    return dim == 3 && network.geometry().fronts.size() > few ? TipEnrichment::asymptotic
                                                              : TipEnrichment::four;
  }

  template <int dim>
  std::vector<std::pair<int, NodeEnrichment<dim>>>
  enrich_nodes(const CutMesh<dim> &mesh, const double tip_radius,
               const TipEnrichment tip_enrichment, const std::vector<bool> &is_wanted)
  {
    const std::vector<Request<dim>> requests = list_requests(mesh, tip_radius, is_wanted);
    std::vector<std::pair<int, NodeEnrichment<dim>>> enriched;
    Enricher<dim> enricher(mesh, tip_enrichment);
    for (auto request = requests.begin(); request != requests.end();)
    {
      const int number = request->node_number;
      enricher.add_jumps(request->node);
      while (request != requests.end() && request->node_number == number)
      {
        // All cells at a tip, so that the rock round it is in one part; of a front, the nearest.
        const int front = request->front;
        IndexBox<dim> cells = IndexBox<dim>::at(request->cell);
        for (;
             request != requests.end() && request->node_number == number && request->front == front;
             ++request)
          if (dim == 2 && front >= 0)
            cells = cells.with(IndexBox<dim>::at(request->cell));
        if (front >= 0)
          enricher.add_tips(front, cells);
      }
      if (enricher.result.n_functions() > 1 || enricher.result.is_on_sliver)
        enriched.emplace_back(number, std::move(enricher.result));
    }
    return enriched;
  }

  template TipEnrichment resolved(TipEnrichment, const FractureNetwork<2> &);
  template TipEnrichment resolved(TipEnrichment, const FractureNetwork<3> &);
  template std::vector<std::pair<int, NodeEnrichment<2>>>
  enrich_nodes(const CutMesh<2> &, double, TipEnrichment, const std::vector<bool> &);
  template std::vector<std::pair<int, NodeEnrichment<3>>>
  enrich_nodes(const CutMesh<3> &, double, TipEnrichment, const std::vector<bool> &);
} // namespace msxfem
