OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of 2 given values among 1,099,511,627,777.
// Method: table.
// Every qubit starts in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-40             the index, lowest bit first
// entry     41      0        which non-zero value
//
// Made by: qaa stateprep --values FILE

// qaa: {"format": 1, "problem": {"kind": "sparse", "length": 1099511627777, "indices": [3,
// qaa: 1099511627776], "n": 16, "values": [0.6, -0.8]}, "method": "table", "acts_as": "state", "data": [0,
// qaa: 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25,
// qaa: 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40], "postselect": {"41": 0}, "scale": 1.0,
// qaa: "epsilon": 0.0}

qubit[41] data;
qubit[1] entry;

// Prepare the non-zero values
ry(-1.8545904360032246) entry[0];

// Write the index of each value
cx entry[0], data[40];
x entry[0];
cx entry[0], data[0];
cx entry[0], data[1];
x entry[0];

// Clear the counter, which the index determines
x data[0];
cx data[0], entry[0];
x data[0];
