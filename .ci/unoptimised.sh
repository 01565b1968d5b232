# shellcheck shell=bash

# For tests of what gets packed and installed, where the optimiser may rest.
export CARGO_TARGET_DIR=$PWD/target/unoptimised
export CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=0
# With fewer units, one can hold over 10 MB of section names, which MinGW's linker misreads.
export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=256
