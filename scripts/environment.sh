# Shared by install.sh, run-tests.sh and .ci/run, which set $root to the checkout.

# Print the first of the programs for which a Python expression is true.
first_python() {
    condition=$1
    shift
    for python in "$@"; do
        if "$python" -c "import sys; sys.exit(not ($condition))" 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    return 1
}

# Make .venv, and install the checkout with the given extras, such as "[test]".
make_environment() {
    if ! "$root/.venv/bin/python" -m pip --version >/dev/null 2>&1; then
        if ! python=$(first_python "sys.version_info >= (3, 10)" ${PYTHON:+"$PYTHON"} python3 \
            python3.14 python3.13 python3.12 python3.11 python3.10 python); then
            echo "acfcorr needs Python 3.10 or later. Install one, or name it in PYTHON." >&2
            exit 1
        fi
        if ! "$python" -m venv --clear "$root/.venv"; then
            echo "Could not make a virtual environment. On Debian, install python3-venv." >&2
            exit 1
        fi
    fi
    echo "Installing acfcorr and its libraries into $root/.venv"
    (cd "$root" && .venv/bin/python -m pip install --quiet --disable-pip-version-check -e ".$1")
}
