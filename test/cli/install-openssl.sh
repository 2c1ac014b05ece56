#!/bin/bash
# Unpacks Debian 13's OpenSSL 3.5, the first with ML-DSA, into out/openssl, for the test of the
# OpenSSL guide on an older Debian. It uses the machine's own apt sources and installs nothing.
set -euo pipefail
target="$(cd "$(dirname "$0")/../.." && pwd)/out/openssl"
[ ! -x "$target/bin/openssl" ] || exit 0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p lists/partial "$target/bin"
[ "$(id -u)" != 0 ] || chown -R _apt . # apt downloads as that user

# shellcheck disable=SC2016 # apt expands $(REPO_URI)
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -m1 '/debian/$')
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >sources.list
apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
  -o "Dir::State::Lists=$work/lists" -o Dir::State::Status=/dev/null -o "Dir::Cache=$work"
  -o Acquire::Languages=none)
"${apt[@]}" update
"${apt[@]}" download openssl libssl3t64 libc6 libzstd1 zlib1g
for package in ./*.deb; do dpkg-deb --extract "$package" "$target"; done

# It needs its own C library, and so its own loader.
cat >"$target/bin/openssl" <<'WRAPPER'
#!/bin/sh
root=$(dirname "$0")/..
libraries=$(echo "$root"/usr/lib/*-linux-gnu)
OPENSSL_CONF="$root/etc/ssl/openssl.cnf" exec "$libraries"/ld-linux-*.so.* \
  --library-path "$libraries" "$root/usr/bin/openssl" "$@"
WRAPPER
chmod +x "$target/bin/openssl"
"$target/bin/openssl" version
