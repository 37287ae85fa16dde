# Finds the libraries that splitlab requires. The optional ones are in peers.cmake.
find_package(Armadillo REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS filesystem program_options)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED)
find_package(SQLite3 3.38 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)

# CMake refuses to export an include path inside the checkout, which is where the conda environment lies. That
# environment's compiler searches the path anyway, so it is dropped.
list(REMOVE_ITEM ARMADILLO_INCLUDE_DIRS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES})
# CMake 4 calls this target's name deprecated, but CMake 3 has no other, so the warning is switched off.
set_property(TARGET SQLite::SQLite3 PROPERTY DEPRECATION)

find_package(fmt REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/fmt_core.cmake)

# splitlab_find(NAME HEADER LIBRARY...) defines the target splitlab_NAME, for a library whose Debian package ships no
# usable CMake file. HEADER is empty for a library whose functions we declare ourselves.
function(splitlab_find name header)
  add_library(splitlab_${name} INTERFACE IMPORTED)
  if(header)
    find_path(SPLITLAB_${name}_INCLUDE ${header} PATH_SUFFIXES suitesparse hdf5/serial REQUIRED)
    target_include_directories(splitlab_${name} INTERFACE ${SPLITLAB_${name}_INCLUDE})
  endif()
  foreach(library IN LISTS ARGN)
    find_library(SPLITLAB_${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(splitlab_${name} INTERFACE ${SPLITLAB_${library}_LIBRARY})
  endforeach()
endfunction()

splitlab_find(archive archive.h archive)
splitlab_find(fftw fftw3.h fftw3)
splitlab_find(muparser muParser.h muparser)
splitlab_find(openblas "" openblas)
splitlab_find(suitesparse umfpack.h umfpack cholmod spqr)
splitlab_find(xxhash xxhash.h xxhash)

# The C library has iconv, but where GNU's own library is installed, as under conda, its header comes first.
splitlab_find(iconv "")
find_library(SPLITLAB_iconv_LIBRARY iconv)
if(SPLITLAB_iconv_LIBRARY)
  target_link_libraries(splitlab_iconv INTERFACE ${SPLITLAB_iconv_LIBRARY})
endif()

# HDF5 is loaded only when a file needs it, by the name that it has without its development package.
splitlab_find(hdf5 hdf5.h)
find_library(SPLITLAB_hdf5_LIBRARY NAMES hdf5_serial hdf5 NAMES_PER_DIR REQUIRED)
file(REAL_PATH ${SPLITLAB_hdf5_LIBRARY} SPLITLAB_HDF5_RUNTIME)
string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" SPLITLAB_HDF5_RUNTIME ${SPLITLAB_HDF5_RUNTIME})
