#!/bin/sh
# Installs a built wheel, and then the committed tree through git, on each Python in PYTHONS,
# and runs the main job from another folder.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset OMP_NUM_THREADS OPENBLAS_NUM_THREADS RAYON_NUM_THREADS
printf 'month,1949,1950\nJan,112,115\nFeb,118,126\nMar,132,141\n' > years.csv
# A price history as yfinance saves it, with made-up prices.
cat > prices.csv <<'END'
Price,Close,High,Low,Open,Volume
Ticker,ACME,ACME,ACME,ACME,ACME
Date,,,,,
2024-01-02,184.29,187.07,182.55,185.79,82488700
2024-01-03,182.91,184.53,182.10,182.88,58414500
2024-01-04,180.59,181.76,179.57,180.83,71983600
2024-01-05,179.86,181.43,178.86,180.67,62379700
2024-01-08,184.21,184.25,180.18,180.77,59144500
END

for python in ${PYTHONS:-python3.11 python3.13}; do
    "$python" -m venv --clear env
    env/bin/pip wheel --quiet --no-deps --wheel-dir wheels "$root"
    for source in wheels/qaa_cli-*.whl "git+file://$root"; do
        env/bin/pip install --quiet "$source"
        env/bin/qaa toeplitz -n 4 -y 2 --rhs-function "sin(pi*x)" --quiet -o solution.qasm
        env/bin/qaa simulate solution.qasm --rows 0
        paper="--column 1950 --method paper --quiet"
        env/bin/qaa stateprep -n 8 --values years.csv $paper -o values.qasm
        env/bin/qaa toeplitz -y 2 --rhs years.csv $paper -o solved.qasm
        env/bin/qaa polyeval -n 4 --function tanh --epsilon 1e-2 --method paper --quiet -o tanh.qasm
        env/bin/qaa simulate values.qasm solved.qasm tanh.qasm --rows 3
        env/bin/qaa resources values.qasm solved.qasm tanh.qasm
        env/bin/qaa stateprep --values prices.csv --column Close --quiet -o close.qasm
        env/bin/qaa polyeval -n 4 --samples prices.csv --column Close --state --quiet -o curve.qasm
        env/bin/qaa toeplitz -y 2 --rhs prices.csv --column Close --quiet -o smooth.qasm
        env/bin/qaa toeplitz --diagonals -1.3,3,-0.7 --rhs prices.csv --column Close \
            --method qsvt --epsilon 1e-3 --quiet -o drift.qasm
        env/bin/qaa simulate close.qasm curve.qasm smooth.qasm drift.qasm --rows 3
        env/bin/qaa estimate smooth.qasm --precision 1
        env/bin/qaa resources close.qasm curve.qasm smooth.qasm drift.qasm
        env/bin/python -m qaa_cli resources solution.qasm --max-qubits 20 --csv
        test -f env/lib/python*/site-packages/qaa_cli/py.typed
        env/bin/pip uninstall --quiet --yes qaa-cli
        echo "ok: $("$python" --version), $source"
    done
done
