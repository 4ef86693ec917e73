#!/bin/sh
# Writes every example circuit again. `make circuits` runs it.
set -e
cd "$(dirname "$0")"

# The paper's circuits
qaa stateprep -n 8 --method paper -o paper-stateprep.qasm
qaa toeplitz -n 3 -y 2 --method paper --reciprocal -o paper-reciprocal.qasm
qaa polyeval -n 6 --function sigmoid --domain -4 4 --epsilon 1e-2 --method paper -o paper-sigmoid.qasm

# The defaults
qaa stateprep -n 8 -o stateprep.qasm
qaa toeplitz -n 6 -y 2 -o toeplitz.qasm
qaa polyeval -n 12 --function tanh --domain -4 4 --epsilon 1e-4 -o tanh.qasm

# Complete states, from data
qaa stateprep --values data/vector.csv -o vector.qasm
qaa stateprep --oracle data/square.qasm --amplify -o oracle.qasm
qaa toeplitz --diagonal 2.25 --off-diagonal -1 --rhs data/rod.csv --column load -o rod.qasm
qaa polyeval -n 6 --samples data/samples.csv --interpolation cubic --epsilon 1e-3 --state -o samples.qasm
