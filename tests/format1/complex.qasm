OPENQASM 3.0;
include "stdgates.inc";

// Target: (re + i*im)/2^1 on each basis state.
// Method: paper-basic.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.5 times the target, exactly.
//
// register  qubits  success  holds
// data      0-1              the data, lowest bit first
// control   2       0        picks a bit of the sum
// work      3       1        its 1 state carries the amplitude
//
// Made by: qaa stateprep -n 1 --complex --method paper-basic

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 1, "signed": false, "complex": true}, "method": "paper-basic",
// qaa: "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0, "3": 1}, "scale": 0.5, "epsilon": 0.0}

qubit[2] data;
qubit[1] control;
qubit[1] work;

// Put the controls in uniform superposition
h control[0];

// Fig. 2: one term for each bit of the real part
x control[0];
ry(-0.5235987755982989) work[0];
h work[0];
ccx control[0], data[0], work[0];
h work[0];
ry(0.5235987755982989) work[0];
x control[0];

// Fig. 2: one term for each bit of the imaginary part
rx(0.5235987755982989) work[0];
h work[0];
ccx control[0], data[1], work[0];
h work[0];
rx(-0.5235987755982989) work[0];

// Add the terms up
h control[0];
