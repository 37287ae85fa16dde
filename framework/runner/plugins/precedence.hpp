#pragma once

#include <string>

#include "protocol/catalog.hpp"

// Decides who keeps a name that both a user's plugin and a bundled one give to a component.
//
// A plugin's author could avoid only the names that were bundled when it was written. So a fixed list of
// names is reserved for the bundled components, and every other bundled component yields to a user's of the
// same kind and name. A component that is bundled in future needs no entry anywhere.
namespace splitlab {

/// Whether the library lies in the installation's own plugin folder.
bool is_in_installation(const std::string& library);

/// Whether a user's component of the same kind and name would hide this one.
bool can_be_hidden(const Component& component);

/// Whether `other` yields its name to `winner`. Letter case is ignored, as it is in a request.
bool hides(const Component& winner, const Component& other);

/// Whether the component comes with splitlab.
bool is_bundled(const Component& component);

/// Whether the component comes with splitlab, under a name that is not reserved.
bool is_bundled_unreserved(const Component& component);

/// A sentence for `list` and `describe` if `winner` hides a component of the catalog; otherwise empty.
std::string note_on_hidden(const Catalog& catalog, const Component& winner);

}  // namespace splitlab
