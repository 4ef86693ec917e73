OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of a function given in Python on 2^2 by 2^1 points of [0, 1) by [0, 1).
// Method: table.
// Every qubit starts in 0.
// On success the amplitudes are 0.603023 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the index, lowest bit first

// qaa: {"format": 1, "problem": {"kind": "function", "n": [2, 1], "domain": [[0.0, 1.0], [0.0,
// qaa: 1.0]], "grid": "left", "patches": [{"box": [[0.0, 0.75], [0.0, 0.5]], "shape": [2, 2], "coefficients": [[0.3749999999999999,
// qaa: 0.24999999999999994], [4.163336342344337e-17, 0.25000000000000006], [0.3749999999999998,
// qaa: -2.7755575615628907e-17], [4.163336342344336e-17, -2.775557561562892e-17]]}], "state": true},
// qaa: "method": "table", "acts_as": "state", "data": [0, 1, 2], "postselect": {}, "scale": 0.6030226891555274,
// qaa: "epsilon": 1e-06, "spare_epsilon": 1e-06}

qubit[3] data;

// Global phase
rz(5.888774003809254) data[0];
rz(5.888774003809254) data[0];

// Prepare the values
ry(1.942964860755223) data[2];
ry(1.879886304180028) data[1];
cx data[2], data[1];
ry(0.7206068234526193) data[1];
ry(1.974256880641005) data[0];
cx data[1], data[0];
ry(0.32626710238085727) data[0];
cx data[2], data[0];
ry(0.26173550116670957) data[0];
cx data[1], data[0];
ry(0.57933316940122) data[0];
rz(0.05875305393016425) data[0];
cx data[1], data[0];
rz(0.15745083385510458) data[0];
cx data[2], data[0];
rz(0.29057685843056713) data[0];
cx data[1], data[0];
rz(0.3892746383555076) data[0];
cx data[2], data[0];
rz(-0.10212222326815668) data[1];
cx data[2], data[1];
rz(0.5501499155538287) data[1];
cx data[2], data[1];
rz(1.236850299026337) data[2];
