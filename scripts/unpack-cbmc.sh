#!/bin/bash
# Unpacks Debian 13's CBMC, the proofs' model checker, into out/cbmc, since Debian 12 has none.
# It uses the machine's own apt sources and installs nothing.
set -euo pipefail
target="$(cd "$(dirname "$0")/.." && pwd)/out/cbmc"
[ ! -x "$target/bin/cbmc" ] || exit 0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
  -o "Dir::State::Lists=$work/lists" -o Dir::State::Status=/dev/null -o "Dir::Cache=$work"
  -o Acquire::Languages=none)

mkdir -p lists/partial "$target/bin"
[ "$(id -u)" != 0 ] || chown -R _apt . # apt downloads as that user
# shellcheck disable=SC2016 # apt expands $(REPO_URI)
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -m1 '/debian/$')
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >sources.list
"${apt[@]}" update
"${apt[@]}" download cbmc libc6 libstdc++6 libgcc-s1 minisat
for package in ./*.deb; do dpkg-deb --extract "$package" "$target"; done

# It needs its own C library, and so its own loader.
cat >"$target/bin/cbmc" <<'WRAPPER'
#!/bin/sh
root=$(dirname "$0")/..
libraries=$(echo "$root"/usr/lib/*-linux-gnu)
exec "$libraries"/ld-linux-*.so.* --library-path "$libraries:$root/usr/lib" \
  "$root/usr/bin/$(basename "$0")" "$@"
WRAPPER
chmod +x "$target/bin/cbmc"
for program in "$target"/usr/bin/*; do
  [ -e "$target/bin/${program##*/}" ] || ln -s cbmc "$target/bin/${program##*/}"
done
"$target/bin/cbmc" --version
