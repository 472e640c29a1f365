#!/bin/sh
# Set up and run the tests: all on Python 3, and those of the core and the plugin on 2.7 too.
# Arguments go to pytest on Python 3, which then runs alone.
set -eu

root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
cd "$root"
. scripts/environment.sh
make_environment "[test]"
# Many tests start a Python of their own, which should not compile the package each time.
unset PYTHONDONTWRITEBYTECODE
[ $# = 0 ] || exec .venv/bin/python -m pytest -q "$@"
logs=$(mktemp -d) running=""
trap 'kill $running 2>/dev/null || true; rm -rf "$logs"' EXIT
trap 'exit 130' INT TERM

if python2=$(first_python "sys.version_info[:2] == (2, 7)" ${PYTHON2:+"$PYTHON2"} python2.7 python2 \
    "${PYENV_ROOT:-$HOME/.pyenv}"/versions/2.7*/bin/python2.7 \
    "$(dirname "$(command -v pyenv || echo .)")"/../versions/2.7*/bin/python2.7); then
    if ! .venv27/bin/python -c "import numpy, scipy, pytest" 2>/dev/null; then
        .venv/bin/python -m virtualenv --quiet --clear --no-periodic-update -p "$python2" .venv27
        # The pip of Python 2.7 cannot install into a path with accents.
        staging=$(mktemp -d)
        .venv27/bin/python -m pip --no-python-version-warning --disable-pip-version-check \
            install --quiet --no-cache-dir --no-compile --target "$staging" \
            numpy==1.16.6 scipy==1.2.3 pytest==4.6.11
        cp -R "$staging"/. .venv27/lib/python2.7/site-packages
        rm -rf "$staging"
    fi
    # Nor can its pytest look for plug-ins there. It runs beside the tests on Python 3, which
    # alone run the simulations: those test the statistics, and not the version of Python.
    PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 \
        nice -n 19 .venv27/bin/python -B -m pytest -q -p no:cacheprovider tests/core tests/plugin \
        -m "not simulation" \
        >"$logs/Python 2.7" 2>&1 &
    running=$!
else
    echo "No Python 2.7 was found, so its tests are skipped. Name one in PYTHON2."
fi

status=0
# The window tests mostly wait, but miss key presses if others take the processor first.
nice -n 19 .venv/bin/python -m pytest -q -n 2 --dist worksteal --ignore tests/gui \
    >"$logs/Python 3" 2>&1 &
running="$running $!"
.venv/bin/python -m pytest -q -n 4 --dist worksteal tests/gui || status=$?
for job in $running; do
    wait "$job" || status=$?
done
for log in "$logs"/*; do
    if [ -f "$log" ]; then
        echo "${log##*/}:"
        cat "$log"
    fi
done
exit "$status"
