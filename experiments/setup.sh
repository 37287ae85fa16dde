# shellcheck shell=bash
# Sourced by the project's scripts: installs what the build needs, by apt or conda, and builds splitlab.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(realpath -m "${SPLITLAB_BUILD:-$root/build}")
environment=$build/environment
environment_file=$root/experiments/environment.yml

build_packages=(
  g++ cmake make ninja-build libarmadillo-dev libboost-dev libboost-filesystem-dev libboost-program-options-dev
  libsqlite3-dev doctest-dev libtomlplusplus-dev nlohmann-json3-dev libfmt-dev libopenblas-dev libsuitesparse-dev
  libfftw3-dev libmuparser-dev libxxhash-dev zlib1g-dev libhdf5-dev libarchive-dev gnuplot-nox
)

without_root="With micromamba, mamba or conda on the PATH, this command installs all that it needs in $environment,
without root; see docs/install.md."

has() { command -v "$1" >/dev/null; }
has_apt() { has apt-get && has dpkg-query; }

conda_program() {
  local program
  for program in micromamba mamba conda; do has "$program" && echo "$program" && return; done
  return 1
}

missing_packages() {
  local package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || echo "$package"
  done
}

# The version that apt would install, if it knows of one.
offered_version() {
  has apt-cache || return 0
  LC_ALL=C apt-cache policy "$1" 2>/dev/null | sed -nE 's/^ *Candidate: ([0-9]+:)?([0-9.]+).*/\2/p'
}

is_older() { [[ $1 && $(printf '%s\n' "$1" "$2" | sort -V | head -1) != "$2" ]]; }

# Prints a line for each of the system's tools, present or to be installed, that is too old.
old_tools() {
  local compiler=${CXX:-c++} gcc cmake
  # A configured build has its compiler already. Only GCC's versions are known here; others define __clang__.
  if [[ ! -f $build/bin/splitlab ]]; then
    if has "${compiler%% *}"; then
      gcc=$($compiler -E -P -x c++ - <<<$'#ifndef __clang__\n__GNUC__\n#endif' 2>/dev/null | tr -dc 0-9) || true
    else
      gcc=$(offered_version g++)
    fi
    ! is_older "$gcc" 12 || echo "splitlab needs GCC 12 or later, and this system has $gcc. CXX can name another."
  fi
  if has cmake; then cmake=$(cmake --version | sed -n 's/^cmake.* version //p'); else cmake=$(offered_version cmake); fi
  ! is_older "$cmake" 3.25 || echo "splitlab needs CMake 3.25 or later, and this system has $cmake."
}

require_new_tools() {
  local complaints
  complaints=$(old_tools)
  [[ $complaints ]] || return 0
  printf '%s\n' "$complaints" "Nothing was installed." "$without_root" >&2
  return 1
}

# The system's packages are preferred wherever they are there or root can install them, and a build stays as it began.
wants_conda() {
  case ${SPLITLAB_PACKAGES-} in
    conda) return 0 ;;
    system) return 1 ;;
    '') ;;
    *) echo "SPLITLAB_PACKAGES is 'conda' or 'system', not '$SPLITLAB_PACKAGES'" >&2 && exit 2 ;;
  esac
  [[ ! -f $environment/environment.yml ]] || return 0
  conda_program >/dev/null || return 1
  ! old_tools | grep . >&2 || return 0
  if has_apt; then
    [[ $(id -u) != 0 && $(missing_packages "${build_packages[@]}") ]] && ! { [[ -f $build/bin/splitlab ]] && has sudo; }
  else
    [[ ! -f $build/bin/splitlab ]]
  fi
}

# Makes the environment unless it is up to date, and hides the system's and the loaded modules' libraries.
enter_environment() {
  if ! cmp -s "$environment_file" "$environment/environment.yml"; then
    local program
    program=$(conda_program) || { echo "There is no micromamba, mamba or conda on the PATH." >&2 && return 1; }
    echo "Installing experiments/environment.yml in $environment, by $program" >&2
    rm -rf "$environment" "$build/CMakeCache.txt" "$build/CMakeFiles"
    mkdir -p "$build"
    # Other channels' builds do not go with conda-forge's, and `nodefaults` in the file fails on a mirror.
    CONDA_CHANNEL_PRIORITY=strict CONDA_DEFAULT_CHANNELS=conda-forge CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
      "$program" env create --quiet --prefix "$environment" --file "$environment_file" >&2 || return
    cp "$environment_file" "$environment/environment.yml"
  fi
  unset CC CPATH CPLUS_INCLUDE_PATH C_INCLUDE_PATH CPPFLAGS CXXFLAGS LDFLAGS LIBRARY_PATH LD_LIBRARY_PATH LD_RUN_PATH \
    PKG_CONFIG_PATH PETSC_DIR PETSC_ARCH PYTHONHOME PYTHONPATH
  [[ $PATH == "$environment/bin":* ]] || PATH=$environment/bin:$PATH
  export CXX=$environment/bin/c++ CMAKE_PREFIX_PATH=$environment
}

# Installs those of the named Debian packages that are missing. Without apt it can only say what is needed.
install_by_apt() {
  require_new_tools || return
  if ! has_apt; then
    printf '%s\n' "This system has no apt. splitlab needs the equivalents of these Debian 12 packages: $*" \
      "$without_root" >&2
    return
  fi
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  echo "Installing missing packages: ${missing[*]}" >&2
  if (($(id -u) != 0)); then
    as_root=(sudo)
    has sudo || { printf '%s\n' "There is no sudo. As root, run: apt-get install ${missing[*]}" "$without_root" >&2 && return 1; }
  fi
  # An unreachable extra repository fails the update, yet need not stop the installation.
  "${as_root[@]}" apt-get update -qq >&2 || true
  # A fresh system learns only now what versions it would get.
  require_new_tools || return
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
    { echo "$without_root" >&2 && return 1; }
}

# Takes Debian's names. The conda environment has one list, with the optional libraries in it.
install_packages() {
  if wants_conda; then enter_environment; else install_by_apt "$@"; fi
}

# Installs what the build needs, then builds the named targets, and puts `splitlab` on the PATH.
build_splitlab() {
  install_packages "${build_packages[@]}"
  local options=(-DSPLITLAB_WERROR="${SPLITLAB_WERROR:-OFF}" -DSPLITLAB_SANITIZE="${SPLITLAB_SANITIZE:-OFF}") kind
  if [[ ${CXX-} == "$environment"/* ]]; then
    options+=(-DCMAKE_FIND_ROOT_PATH="$environment")
    for kind in INCLUDE LIBRARY PACKAGE; do options+=("-DCMAKE_FIND_ROOT_PATH_MODE_$kind=ONLY"); done
  fi
  if [[ ! -f $build/CMakeCache.txt ]] && has ninja; then options+=(-G Ninja); fi
  cmake -S "$root" -B "$build" --log-level=WARNING "${options[@]}" >&2
  cmake --build "$build" --parallel "$(nproc)" --target "$@" >&2
  PATH=$build/bin:$PATH
}
