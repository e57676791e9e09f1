#!/bin/sh
# Usage: need.sh WHAT:PACKAGE...
# Installs each Debian PACKAGE whose WHAT is missing. WHAT is a command or an absolute path, or
# several with commas between them, of which any one will do.
set -eu

present() {
	for what in $(echo "$1" | tr , ' '); do
		case $what in
		/*) [ -e "$what" ] && return 0 ;;
		*) command -v "$what" >/dev/null && return 0 ;;
		esac
	done
	return 1
}

missing=
for need in "$@"; do
	present "${need%:*}" || missing="$missing ${need##*:}"
done
[ -n "$missing" ] || exit 0

give_up() {
	echo "Missing:$missing. $1" >&2
	exit 1
}

command -v apt-get >/dev/null ||
	give_up "These are Debian's names: install them with your system's package manager, put them on PATH, and run this again."

as_root=
if [ "$(id -u)" -ne 0 ]; then
	# sudo may ask for a password only when someone is there to type it.
	if command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }; then
		as_root=sudo
	else
		give_up "As root, run: apt-get install$missing"
	fi
fi

echo "Installing$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086 # one word a package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
	-o DPkg::Lock::Timeout=300 $missing >/dev/null
