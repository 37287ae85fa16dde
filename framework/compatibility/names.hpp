#pragma once

// The old names of what has been renamed. They are macros because no alias can stand for a data member, or
// for a virtual function that a plugin overrides.
#define Outlook SchemeTraits
#define outlook scheme_traits
#define doubts has_drifted
#define spill halo_term
