#include <splitlab/registry.hpp>

namespace splitlab {

void Registry::add(const Registration& registration) {
  items_.push_back({registration, registration.describe()});
}

const Registry::Item& Registry::find(Kind kind, std::string_view name) const {
  Names valid;
  for (const Item& item : items_) {
    if (item.registration.kind != kind) continue;
    if (item.registration.name == name) return item;
    valid.push_back(item.registration.name);
  }
  throw InputError("{}", unknown_name(name_of(kind), name, valid));
}

}  // namespace splitlab
