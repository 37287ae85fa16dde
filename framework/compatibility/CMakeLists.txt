# What plugin source written for an earlier release needs: the 58 headers of version 1 of the SDK by their old paths,
# the old names, and the classes and calls that no bundled code uses any more. Only users' plugins see this layer.
set(folder ${PROJECT_BINARY_DIR}/include/splitlab)
configure_file(names.hpp ${folder}/version-1/names.hpp COPYONLY)
configure_file(block_problems.hpp ${folder}/version-2/block_problems.hpp COPYONLY)

# Makes the released header `old` stand for today's header `new`.
function(keep_header old new)
  # A header that is private today is installed for this layer's sake.
  if(EXISTS ${PROJECT_SOURCE_DIR}/framework/${new})
    configure_file(${PROJECT_SOURCE_DIR}/framework/${new} ${folder}/${new} COPYONLY)
  endif()
  if(NOT old STREQUAL new)
    file(CONFIGURE OUTPUT ${folder}/${old} CONTENT "#pragma once\n#include <${new}>\n#include <version-1/names.hpp>\n")
  endif()
endfunction()

# keep_headers(OLD NEW NAME...) does so for each OLD/NAME.hpp, which is now NEW/NAME.hpp.
function(keep_headers old_folder new_folder)
  foreach(name IN LISTS ARGN)
    keep_header(${old_folder}/${name}.hpp ${new_folder}/${name}.hpp)
  endforeach()
endfunction()

keep_headers(base        base                  hash mapped_file text_file utf8)
keep_headers(base        splitlab/core         description errors formula names observations status stopping stopwatch value)
keep_headers(numerics    common                chebyshev convection line_matrix neumann_inverse staggered step_sets)
keep_headers(numerics    readers               matrix_parser number_lines)
keep_headers(numerics/io readers               matrix_parser number_lines)
keep_headers(numerics    splitlab/grid         diffusion grid laplacian_inverse line_sweeps sine_transform stencil sweep_kernels)
keep_headers(numerics    splitlab/linalg       factorisation kernel lanes memory operator saddle_system sparse spectra triangular
                                               vector)
keep_headers(sdk         common                decomposition flow)
keep_headers(sdk         splitlab              context descriptor method monitor plugin problem registry solver splitting strategy)
keep_headers(sdk         splitlab/capabilities coefficients diagonals grid parts plan saddle)
keep_header(numerics/matrix_market.hpp splitlab/linalg/files.hpp)
keep_header(splitlab.hpp splitlab/plugin.hpp)

splitlab_add_numerical_layer(splitlab_compatibility STATIC .)
# Version 1 offered its parser too. Each file is an object of its own, so that a plugin takes only what it calls.
target_sources(splitlab_compatibility PRIVATE ../readers/matrix_parser.cpp ../readers/number_lines.cpp)
set_target_properties(splitlab_compatibility PROPERTIES UNITY_BUILD OFF)
target_link_libraries(splitlab_compatibility PUBLIC splitlab_common)
target_include_directories(splitlab_compatibility INTERFACE $<BUILD_INTERFACE:${folder}> $<INSTALL_INTERFACE:include/splitlab>)
add_library(splitlab::sdk ALIAS splitlab_compatibility)
