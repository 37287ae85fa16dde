# What plugin source written for an earlier release needs: the 58 headers of version 1 of the SDK by their old paths,
# the old names, and the classes and calls that no bundled code uses any more. Only users' plugins see this layer.
set(old_and_new_paths
  base/description.hpp            splitlab/core/description.hpp
  base/errors.hpp                 splitlab/core/errors.hpp
  base/formula.hpp                splitlab/core/formula.hpp
  base/hash.hpp                   base/hash.hpp
  base/mapped_file.hpp            base/mapped_file.hpp
  base/names.hpp                  splitlab/core/names.hpp
  base/observations.hpp           splitlab/core/observations.hpp
  base/status.hpp                 splitlab/core/status.hpp
  base/stopping.hpp               splitlab/core/stopping.hpp
  base/stopwatch.hpp              splitlab/core/stopwatch.hpp
  base/text_file.hpp              base/text_file.hpp
  base/utf8.hpp                   base/utf8.hpp
  base/value.hpp                  splitlab/core/value.hpp
  numerics/chebyshev.hpp          common/chebyshev.hpp
  numerics/convection.hpp         common/convection.hpp
  numerics/diffusion.hpp          splitlab/grid/diffusion.hpp
  numerics/factorisation.hpp      splitlab/linalg/factorisation.hpp
  numerics/grid.hpp               splitlab/grid/grid.hpp
  numerics/io/matrix_parser.hpp   readers/matrix_parser.hpp
  numerics/io/number_lines.hpp    readers/number_lines.hpp
  numerics/kernel.hpp             splitlab/linalg/kernel.hpp
  numerics/lanes.hpp              splitlab/linalg/lanes.hpp
  numerics/laplacian_inverse.hpp  splitlab/grid/laplacian_inverse.hpp
  numerics/line_matrix.hpp        common/line_matrix.hpp
  numerics/line_sweeps.hpp        splitlab/grid/line_sweeps.hpp
  numerics/matrix_market.hpp      splitlab/linalg/files.hpp
  numerics/matrix_parser.hpp      readers/matrix_parser.hpp
  numerics/memory.hpp             splitlab/linalg/memory.hpp
  numerics/neumann_inverse.hpp    common/neumann_inverse.hpp
  numerics/number_lines.hpp       readers/number_lines.hpp
  numerics/operator.hpp           splitlab/linalg/operator.hpp
  numerics/saddle_system.hpp      splitlab/linalg/saddle_system.hpp
  numerics/sine_transform.hpp     splitlab/grid/sine_transform.hpp
  numerics/sparse.hpp             splitlab/linalg/sparse.hpp
  numerics/spectra.hpp            splitlab/linalg/spectra.hpp
  numerics/staggered.hpp          common/staggered.hpp
  numerics/stencil.hpp            splitlab/grid/stencil.hpp
  numerics/step_sets.hpp          common/step_sets.hpp
  numerics/sweep_kernels.hpp      splitlab/grid/sweep_kernels.hpp
  numerics/triangular.hpp         splitlab/linalg/triangular.hpp
  numerics/vector.hpp             splitlab/linalg/vector.hpp
  sdk/coefficients.hpp            splitlab/capabilities/coefficients.hpp
  sdk/context.hpp                 splitlab/context.hpp
  sdk/decomposition.hpp           common/decomposition.hpp
  sdk/descriptor.hpp              splitlab/descriptor.hpp
  sdk/diagonals.hpp               splitlab/capabilities/diagonals.hpp
  sdk/flow.hpp                    common/flow.hpp
  sdk/grid.hpp                    splitlab/capabilities/grid.hpp
  sdk/method.hpp                  splitlab/method.hpp
  sdk/monitor.hpp                 splitlab/monitor.hpp
  sdk/parts.hpp                   splitlab/capabilities/parts.hpp
  sdk/plan.hpp                    splitlab/capabilities/plan.hpp
  sdk/plugin.hpp                  splitlab/plugin.hpp
  sdk/problem.hpp                 splitlab/problem.hpp
  sdk/registry.hpp                splitlab/registry.hpp
  sdk/saddle.hpp                  splitlab/capabilities/saddle.hpp
  sdk/solver.hpp                  splitlab/solver.hpp
  sdk/splitting.hpp               splitlab/splitting.hpp
  sdk/strategy.hpp                splitlab/strategy.hpp
  splitlab.hpp                    splitlab/plugin.hpp)

set(folder ${PROJECT_BINARY_DIR}/include/splitlab)
configure_file(names.hpp ${folder}/version-1/names.hpp COPYONLY)
configure_file(block_problems.hpp ${folder}/version-2/block_problems.hpp COPYONLY)
while(old_and_new_paths)
  list(POP_FRONT old_and_new_paths old new)
  # A header that is private today is installed for this layer's sake.
  if(EXISTS ${PROJECT_SOURCE_DIR}/framework/${new})
    configure_file(${PROJECT_SOURCE_DIR}/framework/${new} ${folder}/${new} COPYONLY)
  endif()
  if(NOT old STREQUAL new)
    file(CONFIGURE OUTPUT ${folder}/${old} CONTENT "#pragma once\n#include <${new}>\n#include <version-1/names.hpp>\n")
  endif()
endwhile()

splitlab_add_numerical_layer(splitlab_compatibility STATIC .)
# Version 1 offered its parser too. Each file is an object of its own, so that a plugin takes only what it calls.
target_sources(splitlab_compatibility PRIVATE ../readers/matrix_parser.cpp ../readers/number_lines.cpp)
set_target_properties(splitlab_compatibility PROPERTIES UNITY_BUILD OFF)
target_link_libraries(splitlab_compatibility PUBLIC splitlab_common)
target_include_directories(splitlab_compatibility INTERFACE $<BUILD_INTERFACE:${folder}> $<INSTALL_INTERFACE:include/splitlab>)
add_library(splitlab::sdk ALIAS splitlab_compatibility)
