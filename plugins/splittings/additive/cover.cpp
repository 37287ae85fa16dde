#include "cover.hpp"

namespace splitlab::additive {
namespace {

constexpr std::array<const char*, 3> count_names = {"parts", "parts_y", "parts_z"};

/// The number of pieces along an axis, which may be at most `most`.
std::int64_t pieces_along(int axis, std::int64_t most, Context& context) {
  const char* name = count_names[axis];
  if (!context.has(name)) context.use(name, std::min<std::int64_t>(2, most));
  const std::int64_t count = context.integer(name);
  if (count > most) throw Unsupported("{} = {}, but this problem has room for at most {}", name, count, most);
  return count;
}

/// For each node along an axis, the pieces that contain it. Node i lies on grid line i + 1.
std::vector<Indices> pieces_by_node(std::int64_t cells, std::int64_t count, std::int64_t overlap,
                                    Interfaces interfaces) {
  std::vector<Indices> pieces(static_cast<std::size_t>(cells - 1));
  const bool shared = interfaces == Interfaces::shared;
  const auto cut = [=](std::int64_t piece) { return (piece * cells + (shared ? 0 : count - 1)) / count; };
  overlap = std::min(overlap, cells);
  for (std::int64_t piece = 0; piece < count; ++piece) {
    const std::int64_t first = std::max<std::int64_t>(1, cut(piece) - overlap);
    const std::int64_t last = std::min(cells - 1, cut(piece + 1) - (shared ? 0 : 1) + overlap);
    for (std::int64_t line = first; line <= last; ++line)
      pieces[line - 1].push_back(static_cast<Index>(piece));
  }
  return pieces;
}

/// Adds to `set` one layer of neighbouring nodes, leaving out the unknowns below `least`. Returns true if the
/// set has grown. `marks` equals `mark` at the first unknown of each node that is in the set.
bool grow(Indices& set, const Graph& neighbours, Index block_size, Index least, Indices& marks, Index mark) {
  const std::size_t size = set.size();
  for (std::size_t k = 0; k < size; ++k) {
    for (const Index neighbour : neighbours[set[k]]) {
      const Index first = neighbour - neighbour % block_size;
      if (first < least || std::exchange(marks[first], mark) == mark) continue;
      for (Index unknown = first; unknown < first + block_size; ++unknown) set.push_back(unknown);
    }
  }
  return set.size() > size;
}

}  // namespace

std::vector<Parameter> cover_parameters() {
  return {
      param::integer("parts", "pieces along x, or ranges of rows without a grid; by default 2").at_least(1),
      param::integer("parts_y", "pieces along y").by_default(1).at_least(1),
      param::integer("parts_z", "pieces along z").by_default(1).at_least(1),
      param::integer("overlap", "grid lines, or layers of the matrix's graph, added on every side")
          .by_default(0)
          .at_least(0),
      param::choice("ordering",
                    "multicolour joins the pieces that do not touch into one part for each colour",
                    {"natural", "multicolour"})
          .added_later(),
      param::splitting("local", "stands in for the exact solve on each piece")};
}

Cover grid_cover(const GridRegion& region, Interfaces interfaces, Context& context) {
  std::array<std::vector<Indices>, 3> pieces;
  std::array<std::int64_t, 3> counts{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto nodes = static_cast<std::int64_t>(region.grid.nodes(axis));
    counts[axis] = pieces_along(axis, nodes, context);
    pieces[axis] = pieces_by_node(nodes + 1, counts[axis], context.integer("overlap"), interfaces);
  }
  Cover cover(static_cast<std::size_t>(counts[0] * counts[1] * counts[2]));
  for (Index unknown = 0; unknown < static_cast<Index>(region.unknowns()); ++unknown) {
    const auto place = region.grid.place(region.node_of(unknown));
    for (const Index k : pieces[2][place[2]]) {
      for (const Index j : pieces[1][place[1]]) {
        for (const Index i : pieces[0][place[0]])
          cover[i + counts[0] * (j + counts[1] * k)].push_back(unknown);
      }
    }
  }
  std::erase_if(cover, [](const Indices& set) { return set.empty(); });
  return cover;
}

Cover graph_cover(const Graph& neighbours, Index block_size, Interfaces interfaces, Context& context) {
  if (context.integer("parts_y") > 1 || context.integer("parts_z") > 1)
    throw Unsupported("parts_y and parts_z need a problem on a grid");
  const std::int64_t nodes = neighbours.size() / block_size;
  const std::int64_t count = pieces_along(0, nodes, context);
  const std::int64_t overlap = context.integer("overlap");
  Indices marks(neighbours.size(), -1);
  Cover cover;
  for (Index piece = 0; piece < count; ++piece) {
    const auto first = static_cast<Index>(piece * nodes / count * block_size);
    Indices set(static_cast<std::size_t>((piece + 1) * nodes / count * block_size - first));
    std::iota(set.begin(), set.end(), first);
    std::fill_n(marks.begin() + first, set.size(), piece);
    if (interfaces == Interfaces::shared) grow(set, neighbours, block_size, first, marks, piece);
    std::int64_t layers = 0;
    while (layers < overlap && grow(set, neighbours, block_size, 0, marks, piece)) ++layers;
    std::sort(set.begin(), set.end());
    cover.push_back(std::move(set));
  }
  return cover;
}

Cover flow_cover(const StaggeredGrid& grid, Context& context) {
  if (context.integer("parts_z") > 1) throw Unsupported("parts_z needs a problem in three dimensions");
  // For each axis, `owners` has the piece of each cell, and `reaching` the pieces that extend to each grid
  // line. A velocity between two lines goes with the lower line. So a piece has one row of velocities beyond
  // its cells, and every coupling lies within some piece.
  std::array<Indices, 2> owners;
  std::array<std::vector<Indices>, 2> reaching;
  std::array<Index, 2> counts{};
  for (int axis = 0; axis < 2; ++axis) {
    const std::int64_t cells = grid.cells[axis];
    const std::int64_t overlap = std::min(context.integer("overlap"), cells);
    counts[axis] = static_cast<Index>(pieces_along(axis, cells, context));
    reaching[axis].resize(cells + 1);
    for (Index piece = 0; piece < counts[axis]; ++piece) {
      const std::int64_t first = piece * cells / counts[axis], last = (piece + 1) * cells / counts[axis];
      owners[axis].resize(last, piece);
      for (auto line = std::max<std::int64_t>(0, first - overlap); line <= std::min(cells, last + overlap);
           ++line)
        reaching[axis][line].push_back(piece);
    }
  }
  Cover cover(static_cast<std::size_t>(counts[0]) * counts[1]);
  grid.for_each_face([&](int component, StaggeredGrid::Place place) {
    auto lines = place;
    ++lines[component];
    for (const Index j : reaching[1][lines[1]]) {
      for (const Index i : reaching[0][lines[0]])
        cover[i + counts[0] * j].push_back(grid.face(component, place));
    }
  });
  for (Index cell = 0; cell < grid.pressures(); ++cell) {
    const Index piece = owners[0][cell % grid.cells[0]] + counts[0] * owners[1][cell / grid.cells[0]];
    cover[piece].push_back(grid.velocities() + cell);
  }
  return cover;
}

std::vector<Indices> sets_by_unknown(const Cover& cover, std::size_t order) {
  std::vector<Indices> sets_containing(order);
  for (std::size_t a = 0; a < cover.size(); ++a) {
    for (const Index unknown : cover[a]) sets_containing[unknown].push_back(static_cast<Index>(a));
  }
  return sets_containing;
}

Cover join_by_colour(const Cover& cover, const Graph& neighbours) {
  const std::vector<Indices> sets_containing = sets_by_unknown(cover, neighbours.size());
  Cover joined;
  Indices colours;
  // For each colour, the last set that could not take it because a neighbouring set has it.
  Indices forbidden_for(cover.size(), -1);
  for (Index a = 0; a < static_cast<Index>(cover.size()); ++a) {
    const auto forbid_colours_at = [&](Index unknown) {
      for (const Index b : sets_containing[unknown]) {
        if (b < a) forbidden_for[colours[b]] = a;
      }
    };
    for (const Index unknown : cover[a]) {
      forbid_colours_at(unknown);
      std::ranges::for_each(neighbours[unknown], forbid_colours_at);
    }
    Index colour = 0;
    while (forbidden_for[colour] == a) ++colour;
    colours.push_back(colour);
    if (colour == static_cast<Index>(joined.size())) joined.emplace_back();
    joined[colour].insert(joined[colour].end(), cover[a].begin(), cover[a].end());
  }
  for (Indices& set : joined) std::ranges::sort(set);
  return joined;
}

}  // namespace splitlab::additive
