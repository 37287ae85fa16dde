// The problems with a flux boundary or periodic axes, discretised to second order by finite volumes around
// the nodes. A node's equation is weighted by the fraction of its volume that lies in the domain, which keeps
// A symmetric. At an inner node, without mixed terms, it is the usual difference equation.
#include "flux_problem.hpp"

#include <splitlab/linalg/graph.hpp>

#include "common/grid_problem.hpp"

namespace splitlab::grid_problems {
namespace {

CellDomain domain_from(const Grid& grid, const Context& context) {
  const Formula domain = context.has("domain") ? context.formula("domain") : Formula("1", {"x", "y", "z"});
  return {grid, periodic_axes(context), [&](const Point& point) { return value_at(domain, point) != 0; }};
}

class FluxProblem final : public GridProblem<double> {
 public:
  FluxProblem(const Grid& grid, const Equation& equation, Context& context)
      : domain_(domain_from(grid, context)), numbers_(domain_.nodes(), -1) {
    number_unknowns(context.has("neumann") ? context.formula("neumann") : Formula("0", {"x", "y", "z"}));
    if (places_.empty())
      throw InputError("the domain '{}' is empty: it holds at no interior node", context.text("domain"));
    if (has_flux_boundary(context) &&
        std::ranges::all_of(places_, [&](const Place& place) { return domain_.is_inner(place); })) {
      context.warn(fmt::format(
          "neumann '{}' gives a flux at no boundary node, so the whole boundary {}", context.text("neumann"),
          periodic_axes(context) == PeriodicAxes{} ? "has Dirichlet data"
                                                   : "is periodic or has Dirichlet data"));
    }
    find_enclosing_grid();
    if (context.has("exact")) exact_ = sample(context.formula("exact"));
    manufactured_ = exact_ && !context.has("f");
    if (!context.has("boundary")) context.use("boundary", exact_ ? context.text("exact") : "0");
    const std::vector<bool> touches_dirichlet_node = assemble(equation, context.formula("boundary"));
    if (equation.shift == 0) declare_null_space(touches_dirichlet_node);
    if (manufactured_) {
      a_.apply(*exact_, rhs_);
    } else {
      add_sources(equation, context);
      if (exact_) warn_if_exact_is_not_periodic(domain_, equation, context);
    }
    if (!rhs_.is_finite()) throw InputError("the right-hand side is beyond the range of double precision");
  }

  const Operator<double>& matrix() const override { return a_; }
  /// Plugins that know of only one null vector get the sum of the floating rooms' constants.
  const Vector<double>* null_vector() const override {
    return floating_rooms_.empty() ? nullptr : &is_floating_;
  }
  Numbers variables() const override { return {{"h", domain_.grid().h(0)}}; }
  /// A Grid has unknowns at its interior nodes only. So this is not the box of the problem, but the smallest
  /// grid that has all the unknowns in its interior.
  const Grid& grid() const override { return region_.grid; }
  const Indices* active_nodes() const override { return region_.active_nodes_or_null(); }

  /// The default pictures, moved from the enclosing grid to the coordinates of the box.
  std::vector<Field> fields(const Vector<double>& y, const Vector<double>* exact) const override {
    std::vector<Field> pictures = Problem::fields(y, exact);
    for (Field& picture : pictures) {
      for (double& x : picture.x) x += static_cast<double>(first_[0]) * grid().h(0);
      for (double& along_y : picture.y) along_y += static_cast<double>(first_[1]) * grid().h(1);
    }
    return pictures;
  }

 private:
  /// True if a boundary node has a flux, and so is an unknown. A node where several sides meet needs a flux
  /// through each of them, so the corner of a side with Dirichlet data keeps those data.
  bool has_flux(const Formula& neumann, const Place& place) const {
    const auto holds_at = [&](const Place& node) { return value_at(neumann, domain_.point_of(node)) != 0; };
    if (!holds_at(place)) return false;
    // For each outward normal at the node, this records whether `neumann` holds on a whole cell face with
    // that normal.
    std::map<std::pair<int, int>, bool> sides;
    domain_.for_each_cell_at(place, [&](const Place& cell, int corner) {
      for (int axis = 0; axis < domain_.grid().dim; ++axis) {
        const int end = corner >> axis & 1;
        if (domain_.contains_cell(moved(cell, axis, 2 * end - 1))) continue;
        bool whole = true;
        for (int other = 0; other < domain_.corners(); ++other) {
          if ((other >> axis & 1) == end) whole = whole && holds_at(CellDomain::corner_of(cell, other));
        }
        sides[{axis, end}] |= whole;
      }
    });
    return sides.size() < 2 || std::ranges::all_of(sides, [](const auto& side) { return side.second; });
  }

  void number_unknowns(const Formula& neumann) {
    domain_.for_each_node([&](const Place& place) {
      double fraction = 0;
      domain_.for_each_cell_at(place, [&](const Place&, int) { fraction += 1.0 / domain_.corners(); });
      if (fraction == 0 || (!domain_.is_inner(place) && !has_flux(neumann, place))) return;
      numbers_[domain_.number_of(place)] = static_cast<Index>(places_.size());
      places_.push_back(place);
      volume_fractions_.push_back(fraction);
    });
  }

  void find_enclosing_grid() {
    region_.grid = domain_.grid();
    Grid& enclosing = region_.grid;
    for (int axis = 0; axis < enclosing.dim; ++axis) {
      const auto [least, most] =
          std::ranges::minmax(places_, {}, [axis](const Place& place) { return place[axis]; });
      first_[axis] = least[axis];
      enclosing.cells[axis] = static_cast<std::size_t>(most[axis] - least[axis] + 2);
      enclosing.length[axis] = static_cast<double>(enclosing.cells[axis]) * domain_.grid().h(axis);
    }
    for (const Place& place : places_)
      region_.active_nodes.push_back(static_cast<Index>(
          node_at(enclosing, {place[0] - first_[0], place[1] - first_[1], place[2] - first_[2]})));
  }

  Vector<double> sample(const Formula& formula) const {
    Vector<double> values(places_.size());
    for (std::size_t i = 0; i < places_.size(); ++i)
      values[i] = value_at(formula, point_at(domain_.grid(), places_[i]));
    return values;
  }

  /// Calls add(node, coefficient) for one cell's contribution to the equation at its corner `own`. The
  /// gradient at each corner is taken from the differences along the cell's edges that meet there.
  template <class Add>
  [[gnu::flatten]] void add_cell(const Equation& equation, const Place& cell, int own, Add add) const {
    const Grid& grid = domain_.grid();
    const auto sign = [](int corner, int axis) { return (corner >> axis & 1) != 0 ? 1.0 : -1.0; };
    for (int i = 0; i < grid.dim; ++i) {
      for (const int corner : {own, own ^ (1 << i)}) {
        const Point point = equation.is_mixed
                                ? point_at(grid, CellDomain::corner_of(cell, corner))
                                : point_at(grid, CellDomain::corner_of(cell, corner | 1 << i), i);
        for (int j = 0; j < grid.dim; ++j) {
          if (j != i && !equation.is_mixed) continue;
          const double weight = sign(own, i) * sign(corner, j) * equation.k(i, j, point) /
                                (domain_.corners() * grid.h(i) * grid.h(j));
          add(CellDomain::corner_of(cell, corner), weight);
          add(CellDomain::corner_of(cell, corner ^ (1 << j)), -weight);
        }
      }
    }
  }

  /// Builds A and the Dirichlet data's part of f. Returns, for each equation, whether it has such data.
  std::vector<bool> assemble(const Equation& equation, const Formula& boundary) {
    std::vector<bool> touches_dirichlet_node(places_.size());
    rhs_.zeros(places_.size());
    std::vector<Entry<double>> entries;
    for (Index row = 0; row < std::ssize(places_); ++row) {
      const auto row_start = std::ssize(entries);
      entries.push_back({row, row, equation.shift * volume_fractions_[row]});
      const auto add = [&](const Place& node, double value) {
        const Index column = numbers_[domain_.number_of(node)];
        const auto known =
            std::ranges::find(entries.begin() + row_start, entries.end(), column, &Entry<double>::column);
        if (column < 0) {
          touches_dirichlet_node[row] = true;
          if (!manufactured_) rhs_[row] -= value * value_at(boundary, domain_.point_of(node));
        } else if (known != entries.end()) {
          known->value += value;
        } else if (value != 0) {
          entries.push_back({row, column, value});
        }
      };
      domain_.for_each_cell_at(places_[row],
                               [&](const Place& cell, int corner) { add_cell(equation, cell, corner, add); });
    }
    a_ = Sparse<double>(places_.size(), places_.size(), entries);
    return touches_dirichlet_node;
  }

  /// A room is a connected part of the domain. It floats if it has no Dirichlet node: a constant may then be
  /// added to the solution in that room alone.
  void declare_null_space(const std::vector<bool>& touches_dirichlet_node) {
    std::vector<Indices> rooms = connected_components(a_);
    std::erase_if(rooms, [&](const Indices& room) {
      return std::ranges::any_of(room, [&](Index row) { return touches_dirichlet_node[row]; });
    });
    set_layout({.null_space = NullSpace<double>::constants_on(rooms, places_.size())});
    for (const Indices& room : rooms) floating_rooms_.push_back(arma::conv_to<arma::uvec>::from(room));
    is_floating_.zeros(places_.size());
    for (const arma::uvec& room : floating_rooms_) is_floating_(room).ones();
  }

  /// The flux through those faces of a cell that meet at a corner and lie on the boundary. On each face it is
  /// extrapolated to the corner from points within that face, so that a formula can tell the sides of the box
  /// apart by their coordinates.
  double inflow(const Flux& flux, const Place& cell, int corner) const {
    const Grid& grid = domain_.grid();
    double sum = 0;
    for (int axis = 0; axis < grid.dim; ++axis) {
      const int side = (corner >> axis & 1) != 0 ? 1 : -1;
      if (domain_.contains_cell(moved(cell, axis, side))) continue;
      const auto within = [&](double steps) {
        Point point = point_at(grid, CellDomain::corner_of(cell, corner));
        for (int other = 0; other < grid.dim; ++other) {
          if (other != axis) point[other] += ((corner >> other & 1) != 0 ? -steps : steps) * grid.h(other);
        }
        return flux(point, axis, side);
      };
      constexpr double step = 1.0 / 64;
      sum += (2 * within(step) - within(2 * step)) * 2 / (domain_.corners() * grid.h(axis));
    }
    return sum;
  }

  /// Adds f and the flux through the boundary to the right-hand side.
  void add_sources(const Equation& equation, Context& context) {
    const Vector<double> fractions(volume_fractions_);
    rhs_ +=
        fractions % (context.has("f") ? sample(context.formula("f")) : default_source(fractions, context));
    Vector<double> gross = arma::abs(rhs_);
    const Flux flux = context.has("neumann") ? boundary_flux(domain_.grid(), equation, context) : nullptr;
    for (std::size_t row = 0; row < places_.size(); ++row) {
      if (domain_.is_inner(places_[row])) continue;
      domain_.for_each_cell_at(places_[row], [&](const Place& cell, int corner) {
        const double part = inflow(flux, cell, corner);
        rhs_[row] += part;
        gross[row] += std::abs(part);
      });
    }
    if (!floating_rooms_.empty() && !gross.is_zero()) make_consistent(fractions, gross, context);
  }

  /// The default f is 1. That has no solution in a floating room, where f is x less its mean in that room.
  Vector<double> default_source(const Vector<double>& fractions, Context& context) const {
    const Vector<double> x = sample(Formula("x", {"x"}));
    Vector<double> f(places_.size(), arma::fill::ones);
    std::string formula = "1";
    for (const arma::uvec& room : floating_rooms_) {
      const Vector<double> volumes = fractions(room), x_in_room = x(room);
      const double mean = dot(volumes, x_in_room) / arma::accu(volumes);
      f(room) = x_in_room - mean;
      formula = fmt::format("x - {}", mean);
    }
    // The formula is stored as the parameter's value only if it describes f in all the rooms.
    if (arma::abs(f - sample(Formula(formula, {"x"}))).max() <= 1e-12 * x.max()) context.use("f", formula);
    return f;
  }

  /// Takes from f, in each floating room, the constant that makes the right-hand side sum to zero there.
  /// Sources and fluxes that balance exactly do so on the grid only to the order of the scheme, so a small
  /// imbalance is expected. It is measured against `gross`, the sum of the moduli of the terms in each
  /// equation.
  void make_consistent(const Vector<double>& fractions, const Vector<double>& gross, Context& context) {
    // Without this floor, a room in which f is mere rounding would seem wholly out of balance.
    const double negligible = 1e-12 * arma::accu(gross);
    double worst_imbalance = 0, worst_excess = 0;
    std::string worst_room;
    for (const arma::uvec& room : floating_rooms_) {
      const Vector<double> volumes = fractions(room), gross_in_room = gross(room);
      Vector<double> sources = rhs_(room);
      const double net = arma::accu(sources), excess = net / arma::accu(volumes);
      const double imbalance = std::abs(net) / std::max(arma::accu(gross_in_room), negligible);
      axpy<double>(-excess, volumes, sources);
      rhs_(room) = sources;
      if (imbalance <= worst_imbalance) continue;
      worst_imbalance = imbalance;
      worst_excess = excess;
      if (room.size() < places_.size())
        worst_room = " in the separate part of the domain at " +
                     coordinates(domain_.grid(), domain_.point_of(places_[room[0]]));
    }
    context.report("imbalance", worst_imbalance);
    if (worst_imbalance > 0.25) {
      throw InputError(
          "with {}, the integrals of f and of the flux must sum to zero, or there is no solution; here f is "
          "too great by {:.3g}{}",
          periodic_axes(context) == PeriodicAxes{} ? "a flux on the whole boundary"
                                                   : "periodic axes and no Dirichlet data",
          worst_excess, worst_room);
    }
    if (worst_imbalance > 0.01)
      context.warn(fmt::format("f and the flux do not balance on this grid, so {:.3g} is taken from f{}",
                               worst_excess, worst_room));
  }

  CellDomain domain_;
  /// The number of the unknown at each node of the closed box, or -1 if the node has none.
  Indices numbers_;
  /// For each unknown, its node and the fraction of its volume that lies in the domain.
  std::vector<Place> places_;
  std::vector<double> volume_fractions_;
  /// The enclosing grid with the node of each unknown in it, and the place of its first node in the box.
  GridRegion region_;
  Place first_{};
  Sparse<double> a_;
  /// The unknowns of each floating room, and the vector that is 1 at all of those and 0 elsewhere.
  std::vector<arma::uvec> floating_rooms_;
  Vector<double> is_floating_;
};

}  // namespace

std::unique_ptr<AnyProblem> flux_problem(const Grid& grid, const Equation& equation, Context& context) {
  return std::make_unique<FluxProblem>(grid, equation, context);
}

}  // namespace splitlab::grid_problems
