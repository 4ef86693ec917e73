OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of 6 given values.
// Method: mps; 6 non-zero entries.
// Every qubit starts in 0.
// On success the amplitudes are 0.340305 times the target, exactly.
//
// register  qubits  success  holds
// data      0-2              the index, lowest bit first
//
// Made by: qaa stateprep --values FILE

// qaa: {"format": 1, "problem": {"kind": "values", "n": 16, "values": [0.5, -1.25, 2.0, 0.75,
// qaa: -0.1, 1.5]}, "method": "mps", "acts_as": "state", "data": [0, 1, 2], "postselect": {}, "scale": 0.34030539096502865,
// qaa: "epsilon": 0.0}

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
