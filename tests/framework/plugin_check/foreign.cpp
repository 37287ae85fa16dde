// Built with another Armadillo configuration. None of its code may run.
#include <cstdlib>

#include <splitlab/plugin.hpp>

[[gnu::constructor]] static void on_load() { std::abort(); }
