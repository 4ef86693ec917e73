OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of 6 given values.
// Method: mps; 6 non-zero entries.
// Every qubit starts in 0.
// On success the amplitudes are 0.340305 times the target, within epsilon = 0.02.
//
// register  qubits  success  holds
// data      0-2              the index, lowest bit first
//
// Made by: qaa stateprep --values FILE --epsilon 0.01 --relative

// qaa: {"format": 1, "problem": {"kind": "approximate-values", "n": 7, "error": 0.02, "values": [0.5,
// qaa: -1.25, 2.0, 0.75, -0.1, 1.5]}, "method": "mps", "acts_as": "state", "data": [0, 1, 2], "postselect": {},
// qaa: "scale": 0.34030539096502865, "epsilon": 0.02, "spare_epsilon": 0.02}

qubit[3] data;

// Prepare the state
ry(-1.0740712824411913) data[2];
ry(2.5792012923138135) data[1];
cx data[2], data[1];
ry(-0.5623913612759798) data[1];
ry(1.884734540131438) data[0];
cx data[2], data[0];
ry(-1.8629988332896452) data[0];
cx data[1], data[0];
ry(-2.4023156062068556) data[0];
