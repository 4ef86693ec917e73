OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^2 on each basis state, run on basis state 3.
// Method: paper-unary; 1 round of exact amplification.
// Every qubit starts in 0.
// On success the amplitudes are 1.33333 times the target, exactly.
//
// register  qubits  success  holds
// data      0-1              the data, lowest bit first
// control   2-3     0        picks a bit of the sum
// work      4       1        its 1 state carries the amplitude
// carry     5-7     0        scratch space, returned to 0
//
// Made by: qaa stateprep -n 2 --method paper-unary --amplify --input 3

// qaa: {"format": 1, "problem": {"kind": "input", "operator": {"kind": "stateprep", "n": 2, "signed": false,
// qaa: "complex": false}, "input": 3}, "method": "paper-unary", "acts_as": "state", "data": [0, 1],
// qaa: "postselect": {"2": 0, "3": 0, "4": 1, "5": 0, "6": 0, "7": 0}, "scale": 1.3333333333333335,
// qaa: "epsilon": 0.0}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[2] data;
qubit[2] control;
qubit[1] work;
qubit[3] carry;

// Global phase
rz(4.601047966043725) control[0];

// Prepare basis state 3
x data[0];
x data[1];

// Put the controls in uniform superposition
h control[0];
h control[1];

// Fig. 7: one term for each bit
x control[0];
ccx control[0], data[1], work[0];
x control[0];
x control[1];
ccx data[0], data[1], work[0];
rccx control[0], control[1], data[1];
ccx data[0], data[1], work[0];
rccx control[0], control[1], data[1];
x control[1];

// Add the terms up
h control[1];
h control[0];

// Round 1: mark success, undo, mark the start, and redo
x control[0];
x control[1];
rccx control[0], control[1], carry[0];
cp(1.4594553124539327) carry[0], work[0];
rccx control[0], control[1], carry[0];
x control[1];
x control[0];
h control[0];
h control[1];
x control[1];
ccx data[0], data[1], work[0];
rccx control[0], control[1], data[1];
ccx data[0], data[1], work[0];
rccx control[0], control[1], data[1];
x control[1];
x control[0];
ccx control[0], data[1], work[0];
x control[0];
h control[1];
h control[0];
x control[0];
x control[1];
x work[0];
rccx data[0], data[1], carry[0];
rccx carry[0], control[0], carry[1];
rccx carry[1], control[1], carry[2];
cp(1.4594553124539327) carry[2], work[0];
rccx carry[1], control[1], carry[2];
rccx carry[0], control[0], carry[1];
rccx data[0], data[1], carry[0];
x work[0];
x control[1];
x control[0];
h control[0];
h control[1];
x control[0];
ccx control[0], data[1], work[0];
x control[0];
x control[1];
ccx data[0], data[1], work[0];
rccx control[0], control[1], data[1];
ccx data[0], data[1], work[0];
rccx control[0], control[1], data[1];
x control[1];
h control[1];
h control[0];
