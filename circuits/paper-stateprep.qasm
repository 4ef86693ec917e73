OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^8 on each basis state.
// Method: paper; multi-controlled gates borrow idle data qubits.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.5 times the target, exactly.
//
// register  qubits  success  holds
// data      0-7              the data, lowest bit first
// control   8-11    0        picks a bit of the sum
// work      12      1        its 1 state carries the amplitude
//
// Made by: qaa stateprep -n 8 --method paper

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 8, "signed": false, "complex": false},
// qaa: "method": "paper", "acts_as": "operator", "data": [0, 1, 2, 3, 4, 5, 6, 7], "postselect": {"8": 0,
// qaa: "9": 0, "10": 0, "11": 0, "12": 1}, "scale": 0.5, "epsilon": 0.0}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[8] data;
qubit[4] control;
qubit[1] work;

// Put the controls in uniform superposition
h control[0];
h control[1];
h control[2];
h control[3];

// Fig. 3, part I: one term for each bit
x control[0];
x control[3];
ccx data[7], data[0], work[0];
rccx control[0], control[3], data[0];
ccx data[7], data[0], work[0];
rccx control[0], control[3], data[0];
x control[0];
x control[1];
ccx data[6], data[1], work[0];
rccx control[3], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[3], data[0], data[1];
ccx data[6], data[1], work[0];
rccx control[3], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[3], data[0], data[1];
x control[1];
x control[2];
ccx data[5], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx data[5], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
x control[3];

// Fig. 3, part II: one term for each bit
x control[0];
x control[1];
ry(-0.5235987755982989) work[0];
h work[0];
ccx data[4], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx data[4], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
h work[0];
ry(0.2709185204562203) work[0];
x control[0];
h work[0];
ccx data[3], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx data[3], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
h work[0];
ry(0.12735242397401325) work[0];
x control[1];
x control[0];
h work[0];
ccx data[2], data[3], work[0];
rccx control[3], data[1], data[3];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[3];
ccx data[2], data[3], work[0];
rccx control[3], data[1], data[3];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[3];
h work[0];
ry(0.06278706937157401) work[0];
x control[0];
h work[0];
ccx data[1], data[3], work[0];
rccx control[3], data[2], data[3];
rccx control[2], data[0], data[2];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[2];
rccx control[3], data[2], data[3];
ccx data[1], data[3], work[0];
rccx control[3], data[2], data[3];
rccx control[2], data[0], data[2];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[2];
rccx control[3], data[2], data[3];
h work[0];
ry(0.03128567329699623) work[0];
x control[2];
x control[0];
x control[1];
h work[0];
ccx data[0], data[3], work[0];
rccx control[3], data[2], data[3];
rccx control[2], data[1], data[2];
rccx control[0], control[1], data[1];
rccx control[2], data[1], data[2];
rccx control[3], data[2], data[3];
ccx data[0], data[3], work[0];
rccx control[3], data[2], data[3];
rccx control[2], data[1], data[2];
rccx control[0], control[1], data[1];
rccx control[2], data[1], data[2];
rccx control[3], data[2], data[3];
h work[0];
ry(0.031255088499495154) work[0];
x control[1];
x control[0];

// Add the terms up
h control[3];
h control[2];
h control[1];
h control[0];
