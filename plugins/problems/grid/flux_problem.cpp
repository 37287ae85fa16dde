// Finite volumes around the nodes, of second order. A node's equation is weighted by the share of its volume
// that lies in the domain, which keeps A symmetric; inside, without mixed terms, it is the usual one.
#include "flux_problem.hpp"

#include <splitlab/capabilities/grid.hpp>

#include "cell_domain.hpp"

namespace splitlab::grid_problems {
namespace {

CellDomain domain_from(const Grid& grid, const Context& context) {
  if (!context.has("domain")) return {grid, [](const Point&) { return true; }};
  const Formula domain = context.formula("domain");
  return {grid, [&](const Point& point) { return value_at(domain, point) != 0; }};
}

/// k du/dn at a point of the boundary, whose outward normal is `side` times the direction of `axis`.
using Flux = std::function<double(Point point, int axis, double side)>;

Flux flux_from(const Grid& grid, const Equation& equation, Context& context) {
  if (context.has("flux") || !context.has("exact")) {
    if (!context.has("flux")) context.use("flux", std::string("0"));
    return [flux = std::make_shared<Formula>(context.formula("flux"))](Point p, int axis, double side) {
      return (*flux)({p[0], p[1], p[2], axis == 0 ? side : 0, axis == 1 ? side : 0, axis == 2 ? side : 0});
    };
  }
  return
      [&, exact = std::make_shared<Formula>(context.formula("exact"))](Point point, int axis, double side) {
        double sum = 0;
        for (int j = 0; j < grid.dim; ++j) {
          if (j != axis && !equation.is_mixed) continue;
          // One-sided and into the box, since the formula need not make sense outside.
          const double step = 1e-5 * grid.length[j] * (point[j] < grid.length[j] / 2 ? 1 : -1);
          const auto u = [&](double steps) {
            Point shifted = point;
            shifted[j] += steps * step;
            return value_at(*exact, shifted);
          };
          sum += equation.k(axis, j, point) * (4 * u(1) - u(2) - 3 * u(0)) / (2 * step);
        }
        return side * sum;
      };
}

class FluxProblem final : public Problem<double>, public HasGrid {
 public:
  FluxProblem(const Grid& grid, const Equation& equation, Context& context)
      : domain_(domain_from(grid, context)), numbers_(domain_.nodes(), -1) {
    const bool has_dirichlet_node = number_unknowns(context.formula("neumann"));
    if (places_.empty())
      throw InputError("the domain '{}' is empty: it holds at no interior node", context.text("domain"));
    if (std::ranges::all_of(places_, [&](const Place& place) { return domain_.is_inner(place); })) {
      context.warn(fmt::format(
          "neumann '{}' gives a flux at no boundary node, so the whole boundary has Dirichlet data",
          context.text("neumann")));
    }
    find_layout();
    if (!has_dirichlet_node && equation.shift == 0)
      constant_ = Vector<double>(places_.size(), arma::fill::ones);
    if (context.has("exact")) exact_ = sample(context.formula("exact"));
    manufactured_ = exact_ && !context.has("f");
    if (!context.has("boundary")) context.use("boundary", exact_ ? context.text("exact") : "0");
    assemble(equation, context.formula("boundary"));
    if (manufactured_) {
      a_.apply(*exact_, rhs_);
    } else {
      add_sources(equation, context);
    }
    if (!rhs_.is_finite()) throw InputError("the right-hand side is beyond the range of double precision");
  }

  const Operator<double>& matrix() const override { return a_; }
  const Vector<double>& rhs() const override { return rhs_; }
  const Vector<double>* solution() const override { return manufactured_ ? &*exact_ : nullptr; }
  const Vector<double>* sampled_solution() const override {
    return exact_ && !manufactured_ ? &*exact_ : nullptr;
  }
  const Vector<double>* null_vector() const override { return constant_ ? &*constant_ : nullptr; }
  Numbers variables() const override { return {{"h", domain_.grid().h(0)}}; }
  /// The box is wider by a cell on each side that has unknowns, which so become inner nodes.
  const Grid& grid() const override { return layout_; }
  const Indices* active_nodes() const override {
    return active_.size() == layout_.size() ? nullptr : &active_;
  }

  std::vector<Field> fields(const Vector<double>& y, const Vector<double>* exact) const override {
    std::vector<Field> pictures = Problem::fields(y, exact);
    for (Field& picture : pictures) {
      for (double& x : picture.x) x += static_cast<double>(first_[0]) * layout_.h(0);
      for (double& along_y : picture.y) along_y += static_cast<double>(first_[1]) * layout_.h(1);
    }
    return pictures;
  }

 private:
  /// Where sides meet, a flux is needed through each. So the corner of a side with Dirichlet data keeps them.
  bool has_flux(const Formula& neumann, const Place& place) const {
    const auto holds_at = [&](const Place& node) {
      return value_at(neumann, point_at(domain_.grid(), node)) != 0;
    };
    if (!holds_at(place)) return false;
    // For each outward normal, whether the formula holds on a whole face that has it.
    std::map<std::pair<int, int>, bool> sides;
    domain_.for_each_cell_at(place, [&](const Place& cell, int corner) {
      for (int axis = 0; axis < domain_.grid().dim; ++axis) {
        const int end = corner >> axis & 1;
        if (domain_.holds(moved(cell, axis, 2 * end - 1))) continue;
        bool whole = true;
        for (int other = 0; other < domain_.corners(); ++other) {
          if ((other >> axis & 1) == end) whole = whole && holds_at(CellDomain::corner_of(cell, other));
        }
        sides[{axis, end}] |= whole;
      }
    });
    return sides.size() < 2 || std::ranges::all_of(sides, [](const auto& side) { return side.second; });
  }

  /// Returns whether any boundary node is left with Dirichlet data.
  bool number_unknowns(const Formula& neumann) {
    bool has_dirichlet_node = false;
    domain_.for_each_node([&](const Place& place) {
      double share = 0;
      domain_.for_each_cell_at(place, [&](const Place&, int) { share += 1.0 / domain_.corners(); });
      if (share == 0) return;
      if (!domain_.is_inner(place) && !has_flux(neumann, place)) {
        has_dirichlet_node = true;
        return;
      }
      numbers_[domain_.number_of(place)] = static_cast<Index>(places_.size());
      places_.push_back(place);
      shares_.push_back(share);
    });
    return has_dirichlet_node;
  }

  void find_layout() {
    layout_ = domain_.grid();
    for (int axis = 0; axis < layout_.dim; ++axis) {
      const auto [least, most] =
          std::ranges::minmax(places_, {}, [axis](const Place& place) { return place[axis]; });
      first_[axis] = least[axis];
      layout_.cells[axis] = static_cast<std::size_t>(most[axis] - least[axis] + 2);
      layout_.length[axis] = static_cast<double>(layout_.cells[axis]) * domain_.grid().h(axis);
    }
    for (const Place& place : places_)
      active_.push_back(static_cast<Index>(
          node_at(layout_, {place[0] - first_[0], place[1] - first_[1], place[2] - first_[2]})));
  }

  Vector<double> sample(const Formula& formula) const {
    Vector<double> values(places_.size());
    for (std::size_t i = 0; i < places_.size(); ++i)
      values[i] = value_at(formula, point_at(domain_.grid(), places_[i]));
    return values;
  }

  /// Calls add(node, coefficient) for one cell's part in the equation at its corner `own`. At each corner the
  /// gradient is that along the cell's edges there.
  template <class Add>
  void add_cell(const Equation& equation, const Place& cell, int own, Add add) const {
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

  void assemble(const Equation& equation, const Formula& boundary) {
    rhs_.zeros(places_.size());
    std::vector<Entry<double>> entries;
    for (Index row = 0; row < std::ssize(places_); ++row) {
      const auto row_start = std::ssize(entries);
      entries.push_back({row, row, equation.shift * shares_[row]});
      const auto add = [&](const Place& node, double value) {
        const Index column = numbers_[domain_.number_of(node)];
        const auto known =
            std::ranges::find(entries.begin() + row_start, entries.end(), column, &Entry<double>::column);
        if (column < 0) {
          if (!manufactured_) rhs_[row] -= value * value_at(boundary, point_at(domain_.grid(), node));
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
  }

  /// The flux through one cell's faces at its corner. Each face's is extrapolated from within that face, so
  /// that a formula may tell the sides of the box apart by their coordinates.
  double inflow(const Flux& flux, const Place& cell, int corner) const {
    const Grid& grid = domain_.grid();
    double sum = 0;
    for (int axis = 0; axis < grid.dim; ++axis) {
      const int side = (corner >> axis & 1) != 0 ? 1 : -1;
      if (domain_.holds(moved(cell, axis, side))) continue;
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

  void add_sources(const Equation& equation, Context& context) {
    const Grid& grid = domain_.grid();
    // With a flux of zero all round, f = 1 has no solution.
    if (!context.has("f")) context.use("f", constant_ ? fmt::format("x - {}", centroid()) : "1");
    const Vector<double> shares(shares_);
    rhs_ += shares % sample(context.formula("f"));
    const Flux flux = flux_from(grid, equation, context);
    double gross = arma::accu(arma::abs(rhs_));
    for (std::size_t row = 0; row < places_.size(); ++row) {
      if (domain_.is_inner(places_[row])) continue;
      domain_.for_each_cell_at(places_[row], [&](const Place& cell, int corner) {
        const double part = inflow(flux, cell, corner);
        rhs_[row] += part;
        gross += std::abs(part);
      });
    }
    if (constant_ && gross > 0) make_consistent(shares, gross, context);
  }

  double centroid() const {
    const Vector<double> shares(shares_);
    return dot(shares, sample(Formula("x", {"x"}))) / arma::accu(shares);
  }

  /// Sources and fluxes that balance exactly do so on the grid only to the order of the scheme.
  void make_consistent(const Vector<double>& shares, double gross, Context& context) {
    const double net = arma::accu(rhs_), imbalance = std::abs(net) / gross, excess = net / arma::accu(shares);
    context.report("imbalance", imbalance);
    if (imbalance > 0.25) {
      throw InputError(
          "with a flux on the whole boundary, the integrals of f and of the flux must sum to zero, or there "
          "is no "
          "solution; here f is too great by {:.3g}",
          excess);
    }
    if (imbalance > 0.01)
      context.warn(
          fmt::format("f and the flux do not balance on this grid, so {:.3g} is taken from f", excess));
    axpy<double>(-excess, shares, rhs_);
  }

  CellDomain domain_;
  /// The unknown at each node of the closed box, or -1.
  Indices numbers_;
  std::vector<Place> places_;
  std::vector<double> shares_;
  Grid layout_;
  Place first_{};
  Indices active_;
  Sparse<double> a_;
  Vector<double> rhs_;
  std::optional<Vector<double>> exact_, constant_;
  bool manufactured_ = false;
};

}  // namespace

std::vector<Parameter> flux_parameters() {
  return {
      param::formula("neumann", "true at the boundary nodes where the flux is given; these become unknowns"),
      param::formula(
          "flux", "k du/dn there, for the outward normal (nx, ny, nz); by default that of `exact`, or else 0",
          {"x", "y", "z", "nx", "ny", "nz"})};
}

bool has_flux_boundary(Context& context) {
  if (!context.has("neumann")) {
    if (context.has("flux"))
      throw InputError("flux needs neumann, which says where on the boundary it is given");
    return false;
  }
  const Formula neumann = context.formula("neumann");
  if (!neumann.is_constant() || neumann() != 0) return true;
  if (context.has("flux")) context.warn("flux has no effect, since neumann holds nowhere");
  return false;
}

std::unique_ptr<AnyProblem> flux_problem(const Grid& grid, const Equation& equation, Context& context) {
  return std::make_unique<FluxProblem>(grid, equation, context);
}

}  // namespace splitlab::grid_problems
