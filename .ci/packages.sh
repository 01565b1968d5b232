# shellcheck shell=bash

# Installs those of the given Debian packages that are missing.
need_packages() {
  local missing=() package sudo=()
  for package in "$@"; do
    [ "$(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs NAME=VERSION from conda-forge under target/tools/NAME, with any further packages beside it.
need_conda() {
  local prefix=$PWD/target/tools/${1%%=*}
  [ ! -e "$prefix/ready" ] || return 0
  command -v micromamba >/dev/null || { echo "$1 comes from conda-forge: install micromamba first" >&2; return 1; }
  rm -rf "$prefix"
  micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge "$@"
  touch "$prefix/ready"
}

# Installs packages from PyPI under target/tools/python, and puts their programs on PATH.
need_python() {
  local prefix=$PWD/target/tools/python
  need_packages python3-venv
  [ -d "$prefix" ] || python3 -m venv "$prefix"
  PATH=$prefix/bin:$PATH
  pip install --quiet --disable-pip-version-check "$@"
}

# Makes cargo able to build for a target. Without a standard library for it, one is built from source.
need_rust_target() {
  local target=$1 version=1.95.0 rust=$PWD/target/tools/rust
  if [ -d "$(rustc --print target-libdir --target "$target")" ]; then
    return 0
  elif ! command -v micromamba >/dev/null; then
    rustup target add "$target"
  else
    need_conda "rust=$version" "rust-src=$version" "rust-std-x86_64-unknown-linux-gnu=$version" --no-deps
    export PATH=$rust/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std
  fi
}
