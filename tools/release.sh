#!/usr/bin/env bash
# Runs the tests on the builds that CI leaves out. Run it before a release, on
# x86-64 Linux with micromamba, after .ci/run has installed the compilers.
# Arguments pick some of the builds:
#
#   oldest   the least R that DESCRIPTION allows, from conda-forge
#   newest   the newest R there, with CRAN's current packages
#   fused    the same with fused multiply-add, as on ARM; draws must not change
#   bare     with clang, and no optional package
#   address  under the address and undefined-behaviour sanitizers
#   thread   under the thread sanitizer
#
# It tests the files that git knows, as they are in the working tree. The two
# versions of R are kept in the user's cache; delete them there to update them.
set -euo pipefail
cd "$(dirname "$0")/.."
# A test changes the language, which the C locale would not allow.
unset LC_ALL
export LANG=en_US.UTF-8 R_ZIPCMD=zip
export cache=${XDG_CACHE_HOME:-$HOME/.cache}/R/nefrisk
export CCACHE_DIR="$cache/ccache" CCACHE_NOHASHDIR=1
export TESTTHAT_PARALLEL=false MAKEFLAGS=${MAKEFLAGS:--j1}

# Installs the package into the library $1. The other arguments are lines for
# Makevars. Debugging information is left out, since it slows the compiler.
install() {
  mkdir -p "$1"
  printf '%s\n' 'CXX17FLAGS += -g0' "${@:2}" 'CXX17 := ccache $(CXX17)' >Makevars
  R_MAKEVARS_USER=$PWD/Makevars "${run[@]}" \
    R CMD INSTALL --preclean --no-docs --no-test-load -l "$1" package
}

# Runs R code in the package's folder, with the functions of tools/build.R.
in_r() {
  (cd package && "${run[@]}" Rscript -e "source('tools/build.R'); $1")
}

# Goes over to the R of the environment $1, which is made from the other
# arguments. Two builds may want the same one.
use_conda() {
  mkdir -p "$cache"
  run=(micromamba run -p "$cache/$1")
  (
    flock 9
    [ -d "$cache/$1" ] ||
      micromamba create -y -q --override-channels -c conda-forge \
        -p "$cache/$1" "${@:2}"
    in_r 'print(R.version.string); install_for_tests()'
  ) 9>"$cache/$1.lock"
}

# CRAN's current packages no longer all install there.
oldest() {
  use_conda oldest \
    "r-base=$(sed -n 's/^ *R (>= \(.*\))$/\1/p' package/DESCRIPTION)" \
    r-{bh,cli,data.table,generics,ggplot2,rcpp,rcpparmadillo,rlang,testthat} \
    r-{fitdistrplus,future,mass,readr,readxl,survival,vgam,withr} zlib
  install library
  in_r 'run_tests()'
}

# The libraries are for those of CRAN's packages that link to them.
use_newest() { use_conda newest r-base libuv pkg-config zlib; }

newest() {
  use_newest
  install library
  in_r 'run_tests()'
}

fused() {
  use_newest
  install plain
  install library 'CXX17FLAGS += -mfma'
  R_LIBS=$PWD/plain in_r "source('tools/draws.R')" >plain.txt
  in_r "source('tools/draws.R')" | diff plain.txt -
  in_r 'run_tests()'
}

# R's own process has GCC's C++ library, so an exception from another would crash.
bare() {
  install library 'CXX17 = clang++'
  in_r "link_required('../library')"
  in_r ".libPaths('$PWD/library', include.site = FALSE)
    stopifnot(system.file(package = 'actuar') == ''); run_tests()"
}

# Builds with the flags $2 and runs the test files that match $3. R itself is not
# built with the sanitizer, so its runtime $1 is loaded first, and into R's binary
# alone. It needs memory at fixed addresses.
sanitized() {
  install library "CXX17FLAGS = -O1 -g1 $2" "LDFLAGS += $2"
  local runtimes
  runtimes=$(g++ -print-file-name="$1"):$(g++ -print-file-name=libstdc++.so)
  echo "Sys.unsetenv('LD_PRELOAD'); source('tools/build.R'); run_tests('$3')" \
    >tests.R
  cd package
  R CMD setarch --addr-no-randomize env LD_PRELOAD="$runtimes" \
    "$(R RHOME)/bin/exec/R" --no-echo --no-save -f ../tests.R
}

# R does not free its own memory at exit. Processes that the tests start load the
# runtime late, with the package. The reader and the plots have no C++.
address() {
  export ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0
  sanitized libasan.so "-fsanitize=address,undefined,float-cast-overflow \
    -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS" \
    '^(composed|cover|dist|draws|fit|hostile|law|model|paper|rating|release|risk|saved|session|shock|treaty)'
}

# Not the tests that plot: the font library has races of its own.
thread() {
  export TSAN_OPTIONS=halt_on_error=1
  sanitized libtsan.so -fsanitize=thread \
    '^(composed|cover|dist|draws|fit$|fit-singles|law|model|rating-(fits|book)|risk|session|shock|treaty-cost)'
}

# One build, in a folder and a process of its own.
if [ "${1:-}" = --one ]; then
  folder=$(mktemp -d)
  trap 'rm -rf "$folder"' EXIT
  mkdir "$folder/package"
  git ls-files -z | xargs -0 cp --parents -t "$folder/package"
  cd "$folder"
  export R_LIBS=$folder/library
  run=(env)
  "$2"
  exit
fi

all=(address newest thread oldest fused bare)
[ $# -gt 0 ] || set -- "${all[@]}"
for build in "$@"; do
  [[ " ${all[*]} " == *" $build "* ]] ||
    { echo "There is no build \"$build\". Choose from: ${all[*]}." >&2; exit 2; }
done
mkdir -p output/release
printf '%s\n' "$@" | xargs -P2 -I{} bash -c '
  log=output/release/$1.log
  if bash tools/release.sh --one "$1" >"$log" 2>&1; then
    echo "$1: $(tail -n 1 "$log") ($SECONDS s)"
  else
    echo "$1 FAILED; see $log" && exit 1
  fi' - {}
