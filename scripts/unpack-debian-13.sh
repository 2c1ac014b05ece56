#!/bin/bash
# Unpacks a tool that Debian 12 lacks from Debian 13, into out/TOOL. It uses the machine's own apt
# sources and installs nothing.
#
# Usage: unpack-debian-13.sh TOOL...
#   openssl  OpenSSL 3.5, the first with ML-DSA, for the tests of the command and the guides
#   cbmc     the model checker, for the proofs
set -euo pipefail
out="$(cd "$(dirname "$0")/.." && pwd)/out"
declare -A libraries=([openssl]='libssl3t64 libzstd1 zlib1g' [cbmc]='libstdc++6 libgcc-s1 minisat')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
  -o "Dir::State::Lists=$work/lists" -o Dir::State::Status=/dev/null -o "Dir::Cache=$work"
  -o Acquire::Languages=none)

fetch_lists() {
  mkdir -p lists/partial
  [ "$(id -u)" != 0 ] || chown -R _apt . # apt downloads as that user
  # shellcheck disable=SC2016 # apt expands $(REPO_URI)
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -m1 '/debian/$')
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >sources.list
  "${apt[@]}" update
}

for tool in "$@"; do
  read -ra packages <<<"$tool libc6 ${libraries[$tool]?is not a tool that this script knows}"
  target="$out/$tool"
  [ ! -x "$target/bin/$tool" ] || continue
  [ -d lists ] || fetch_lists
  "${apt[@]}" download "${packages[@]}"
  mkdir -p "$target/bin"
  for package in ./*.deb; do dpkg-deb --extract "$package" "$target"; done
  rm ./*.deb

  # It needs its own C library, and so its own loader.
  cat >"$target/bin/$tool" <<'WRAPPER'
#!/bin/sh
root=$(dirname "$0")/..
libraries=$(echo "$root"/usr/lib/*-linux-gnu)
[ ! -f "$root/etc/ssl/openssl.cnf" ] || export OPENSSL_CONF="$root/etc/ssl/openssl.cnf"
exec "$libraries"/ld-linux-*.so.* --library-path "$libraries:$root/usr/lib" \
  "$root/usr/bin/$(basename "$0")" "$@"
WRAPPER
  chmod +x "$target/bin/$tool"
  for program in "$target"/usr/bin/*; do
    [ -e "$target/bin/${program##*/}" ] || ln -s "$tool" "$target/bin/${program##*/}"
  done
  "$target/bin/$tool" --version
done
