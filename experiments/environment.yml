# All that splitlab is built with, for a machine without root. experiments/setup.sh installs it in build/environment.
name: splitlab
channels:
  - conda-forge
dependencies:
  - gxx =15
  - conda-gcc-specs # the compiler finds this environment's headers and libraries
  - cmake >=3.25
  - make
  - ninja
  - pkg-config
  - armadillo >=11
  - doctest
  - fftw
  - fmt >=9,<13
  - gnuplot
  - hdf5
  - libarchive
  - libblas =*=*openblas
  - libboost-devel >=1.74
  - libiconv
  - libsqlite >=3.38
  - muparser
  - nlohmann_json
  - openblas
  - suitesparse >=7
  - tomlplusplus
  - xxhash
  - zlib
  # Optional: the solvers petsc and hypre.
  - hypre
  - petsc >=3.18 real*
  # Optional: the Python package, and plugins in Python.
  - numpy
  - pandas
  - pybind11
  - pytest
  - python >=3.11
  - scipy
