#include "common/staggered.hpp"

namespace splitlab {

Sparse<double> StaggeredGrid::second_difference(int axis) const {
  const double weight = 1 / (h(axis) * h(axis));
  std::vector<Entry<double>> entries;
  entries.reserve(3 * static_cast<std::size_t>(velocities()));
  for_each_face([&](int component, Place place) {
    const Index row = face(component, place);
    double diagonal = 2 * weight;
    for (const Index side : {-1, 1}) {
      Place neighbour = place;
      neighbour[axis] += side;
      if (neighbour[axis] >= 0 && neighbour[axis] < faces(component, axis)) {
        entries.push_back({row, face(component, neighbour), -weight});
      } else if (component != axis) {
        diagonal += weight;
      }
    }
    entries.push_back({row, row, diagonal});
  });
  const auto order = static_cast<std::size_t>(velocities());
  return {order, order, entries};
}

Sparse<double> StaggeredGrid::gradient() const {
  std::vector<Entry<double>> entries;
  entries.reserve(2 * static_cast<std::size_t>(velocities()));
  for_each_face([&](int component, Place place) {
    Place next = place;
    ++next[component];
    entries.push_back({face(component, place), cell(place), -1 / h(component)});
    entries.push_back({face(component, place), cell(next), 1 / h(component)});
  });
  return {static_cast<std::size_t>(velocities()), static_cast<std::size_t>(pressures()), entries};
}

}  // namespace splitlab
