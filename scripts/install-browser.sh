#!/usr/bin/env bash
# Installs Debian's build of `chromium` or `firefox`, unless the tests can find that browser already.
set -euo pipefail

case "${1:-}" in
chromium) named=${CHROMIUM:-} programs=(chromium chromium-browser google-chrome) ;;
firefox) named=${FIREFOX:-} programs=(firefox-esr firefox) ;;
*) echo "Usage: $0 chromium|firefox" >&2 && exit 2 ;;
esac
if [ -n "$named" ] || command -v "${programs[@]}" >/dev/null; then exit 0; fi

echo "Installing ${programs[0]}…"
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
if [ "$(id -u)" != 0 ]; then apt=(sudo "${apt[@]}"); fi
"${apt[@]}" update
"${apt[@]}" install --yes --no-install-recommends "${programs[0]}" fonts-dejavu-core >/dev/null
