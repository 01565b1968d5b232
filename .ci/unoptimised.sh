# shellcheck shell=bash

# For tests of what gets packed and installed, where the optimiser may rest.
export CARGO_TARGET_DIR=$PWD/target/unoptimised
export CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
