OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of 2 given values among 1,125,899,906,842,625.
// Method: mps; 2 non-zero entries.
// Every qubit starts in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-50             the index, lowest bit first
//
// Made by: qaa stateprep --values FILE

// qaa: {"format": 1, "problem": {"kind": "sparse", "length": 1125899906842625, "indices": [3,
// qaa: 1125899906842624], "n": 16, "values": [0.6, -0.8]}, "method": "mps", "acts_as": "state", "data": [0,
// qaa: 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25,
// qaa: 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48,
// qaa: 49, 50], "postselect": {}, "scale": 1.0, "epsilon": 0.0}

qubit[51] data;

// Prepare the state
ry(-1.8545904360032246) data[0];
cx data[0], data[1];
cx data[1], data[50];
x data[1];
x data[0];
