# shellcheck shell=bash
# To be sourced by the scripts that compile. Sets `root` and BUILD_DIR, as absolute paths.

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
BUILD_DIR=$(realpath --canonicalize-missing "${BUILD_DIR:-$root/build}")
export BUILD_DIR

# ccache shares objects between build folders and between clones. In depend mode a miss does not
# cost a second run of the preprocessor.
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1 CCACHE_DEPEND=1

# Unless the project is named, newer versions of Meson build every test, whichever suite is to run.
# shellcheck disable=SC2034 # The scripts use it.
meson_test=(meson test --print-errorlogs devignette:)
