#!/bin/sh
# Make .venv from the pinned versions, unless it is up to date. With "verify", add PyNEC.
# PYTHON chooses the interpreter. uv is used if it is there, and venv and pip if not.
set -eu
cd "$(dirname "$0")/.."

has_uv() { uv --version >/dev/null 2>&1; }

install() {
    if has_uv; then
        uv pip install --quiet --compile-bytecode --python .venv/bin/python "$@"
    else
        .venv/bin/python -m pip --version >/dev/null 2>&1 || .venv/bin/python -m ensurepip >/dev/null
        .venv/bin/python -m pip install --quiet --disable-pip-version-check "$@"
    fi
}

supported() {
    "$1" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' 2>/dev/null
}

create() {
    for python in "${PYTHON:-python3}" "${PYTHON:-python3.13}" "${PYTHON:-python3.12}" \
        "${PYTHON:-python3.11}" "${PYTHON:-python}"; do
        if supported "$python"; then
            if has_uv; then uv venv --quiet --python "$python" .venv; else "$python" -m venv .venv; fi
            return
        fi
    done
    if [ -z "${PYTHON:-}" ] && has_uv; then
        uv venv --quiet --python '>=3.11,<3.14' .venv
    else
        echo "nearfield needs Python 3.11 to 3.13. Install one, or name it: make PYTHON=..." >&2
        exit 1
    fi
}

# The folder is part of the stamp, because an environment does not survive a move.
stamp="$(pwd -P) $(cat requirements.txt pyproject.toml | cksum)"
if [ "$(cat .venv/stamp 2>/dev/null)" != "$stamp" ]; then
    echo "Setting up .venv; the first time takes a minute or two"
    supported .venv/bin/python || create
    install --requirement requirements.txt
    install --no-deps --editable .
    .venv/bin/python -c 'import matplotlib.font_manager' # so that no notebook builds the font cache
    echo "$stamp" >.venv/stamp
fi
if [ "${1:-}" = verify ]; then
    install --requirement requirements-verify.txt
fi
