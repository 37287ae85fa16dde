# libsplitlab.so, which is all that a plugin links; the readers of matrix files; and the worker, which loads plugins.

# The settings that every file which includes Armadillo shares, here or in a user's plugin.
add_library(splitlab_settings INTERFACE)
target_compile_features(splitlab_settings INTERFACE cxx_std_20)
target_include_directories(splitlab_settings INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/sdk>
                           $<INSTALL_INTERFACE:include>)
target_include_directories(splitlab_settings SYSTEM INTERFACE ${ARMADILLO_INCLUDE_DIRS})
target_compile_definitions(splitlab_settings INTERFACE ARMA_DONT_USE_OPENMP ARMA_DONT_USE_HDF5 ARMA_WARN_LEVEL=1)
# Fortran's rules for complex arithmetic are used, since C's rules for infinities make every product a library call.
target_compile_options(splitlab_settings INTERFACE $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  # Armadillo aligns to 32 bytes, so every wider load could straddle two cache lines.
  target_compile_options(splitlab_settings INTERFACE -mprefer-vector-width=256)
endif()
target_link_libraries(splitlab_settings INTERFACE fmt::fmt OpenMP::OpenMP_CXX ${ARMADILLO_LIBRARIES})

file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(splitlab_precompiled OBJECT ${CMAKE_CURRENT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(splitlab_precompiled PRIVATE splitlab_settings)
target_precompile_headers(splitlab_precompiled PRIVATE
  <armadillo> <fmt/core.h> <deque> <filesystem> <functional> <memory> <optional> <variant>)

# splitlab_add_numerical_layer(NAME TYPE FOLDER...) builds a library that uses Armadillo, with the precompiled header.
function(splitlab_add_numerical_layer name type)
  splitlab_sources(sources ${ARGN})
  add_library(${name} ${type} ${sources})
  target_link_libraries(${name} PUBLIC splitlab_settings)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/framework)
  target_precompile_headers(${name} REUSE_FROM splitlab_precompiled)
  set_target_properties(${name} PROPERTIES DEFINE_SYMBOL "")
endfunction()

splitlab_add_numerical_layer(splitlab_numerics OBJECT numerics)
splitlab_compile_by_folder(splitlab_numerics)
target_link_libraries(splitlab_numerics PRIVATE splitlab_fftw splitlab_suitesparse ZLIB::ZLIB)
# Without this flag, a shared library's functions could not be inlined into each other.
target_compile_options(splitlab_numerics PRIVATE -fno-semantic-interposition)

splitlab_add_numerical_layer(splitlab_sdk SHARED sdk)
target_link_libraries(splitlab_sdk PRIVATE splitlab_base splitlab_numerics splitlab_openblas ${CMAKE_DL_LIBS})
set_target_properties(splitlab_sdk PROPERTIES
  OUTPUT_NAME splitlab
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${SPLITLAB_PRIVATE_DIR})

# libsplitlab.so loads this library when a case first reads a file.
splitlab_add_numerical_layer(splitlab_readers MODULE readers)
splitlab_compile_by_folder(splitlab_readers)
target_link_libraries(splitlab_readers PRIVATE splitlab_sdk splitlab_decoding splitlab_archive splitlab_hdf5)
target_link_options(splitlab_readers PRIVATE LINKER:--no-undefined LINKER:--exclude-libs,ALL)
set_source_files_properties(readers/formats/hdf5_object.cpp PROPERTIES
  COMPILE_DEFINITIONS SPLITLAB_HDF5_LIBRARY="${SPLITLAB_HDF5_RUNTIME}"
  SKIP_UNITY_BUILD_INCLUSION ON
  SKIP_PRECOMPILE_HEADERS ON)
set_target_properties(splitlab_readers PROPERTIES
  OUTPUT_NAME splitlab-readers
  CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${SPLITLAB_PRIVATE_DIR})

# The code that some families of plugins share. A plugin library links only the files that it uses, so editing one
# reruns only the cases of those libraries.
splitlab_add_numerical_layer(splitlab_common STATIC ${PROJECT_SOURCE_DIR}/plugins/common)
target_link_libraries(splitlab_common PUBLIC splitlab_sdk)
target_include_directories(splitlab_common PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/plugins>)
set_target_properties(splitlab_common PROPERTIES UNITY_BUILD OFF)

splitlab_add_numerical_layer(splitlab_host STATIC host)
target_link_libraries(splitlab_host PUBLIC splitlab_protocol splitlab_sdk PRIVATE Boost::filesystem ${CMAKE_DL_LIBS})
add_dependencies(splitlab_host splitlab_readers)

string(TOUPPER "${CMAKE_BUILD_TYPE}" configuration)
string(STRIP "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${configuration}}" flags)
splitlab_sources(sources worker)
add_executable(splitlab-worker ${sources})
target_link_libraries(splitlab-worker PRIVATE splitlab_host splitlab_openblas)
target_compile_definitions(splitlab-worker PRIVATE
  SPLITLAB_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}" SPLITLAB_FLAGS="${flags}")
set_target_properties(splitlab-worker PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${SPLITLAB_PRIVATE_DIR})
