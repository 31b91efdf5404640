# Sourced by the other scripts. Moves to the root of the checkout and activates .venv, which is
# made first if it is missing or older than its list of packages.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

step() {
    printf '\n== %s (at %d s)\n' "$1" "$SECONDS"
}

if ! cmp -s python/requirements-dev.txt .venv/installed.txt; then
    step "Making the virtual environment"
    "${PYTHON:-python3}" -m venv .venv
    .venv/bin/python -m pip install --quiet --requirement python/requirements-dev.txt
    cp python/requirements-dev.txt .venv/installed.txt
fi
unset CONDA_PREFIX # maturin refuses to choose between two environments.
source .venv/bin/activate
