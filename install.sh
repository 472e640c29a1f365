#!/bin/sh
# Install acfcorr into .venv beside this script, and its menu actions into Gwyddion.
set -eu

case "${1-}" in
    "" | --demo | --uninstall) ;;
    *)
        echo "usage: ./install.sh [--demo | --uninstall]" >&2
        exit 2
        ;;
esac

# These are often set for pygwy's Python 2.7, and would break Python 3.
unset PYTHONPATH PYTHONHOME
root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
. "$root/scripts/environment.sh"
make_environment ""
acfcorr="$root/.venv/bin/acfcorr"

if [ "${1-}" = --uninstall ]; then
    exec "$acfcorr" uninstall
fi
"$acfcorr" install
echo "The command is $acfcorr"
if [ "${1-}" = --demo ]; then
    echo
    "$acfcorr" demo
fi
