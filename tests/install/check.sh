#!/bin/sh
# Installs a built wheel, and then the committed tree through git, on each Python in PYTHONS,
# and runs the main job from another folder.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

for python in ${PYTHONS:-python3.11 python3.13}; do
    "$python" -m venv --clear env
    env/bin/pip wheel --quiet --no-deps --wheel-dir wheels "$root"
    for source in wheels/qaa_cli-*.whl "git+file://$root"; do
        env/bin/pip install --quiet "$source"
        env/bin/qaa toeplitz -n 4 -y 2 --rhs-function "sin(pi*x)" --quiet -o solution.qasm
        env/bin/qaa simulate solution.qasm --rows 0
        env/bin/python -m qaa_cli resources solution.qasm --max-qubits 20 --csv
        test -f env/lib/python*/site-packages/qaa_cli/py.typed
        env/bin/pip uninstall --quiet --yes qaa-cli
        echo "ok: $("$python" --version), $source"
    done
done
