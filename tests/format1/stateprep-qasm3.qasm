OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^2 on each basis state in two's complement.
// Method: gradient.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-2              the data, lowest bit first
// flag      3       0        its 0 state carries the amplitude
//
// Made by: qaa stateprep -n 3 --signed

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 3, "signed": true, "complex": false}, "method": "gradient",
// qaa: "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 1.0, "epsilon": 0.0}

qubit[3] data;
qubit[1] flag;

// Put their weighted sum on the flag
h flag[0];
rz(3.5342917352885173) flag[0];
cx data[2], flag[0];
rz(-1.2048696365596536) flag[0];
cx data[1], flag[0];
rz(-0.13089969389957457) flag[0];
cx data[2], flag[0];
rz(0.6903899936184253) flag[0];
cx data[0], flag[0];
rz(0.09500816977902293) flag[0];
cx data[2], flag[0];
rz(-0.13089969389957468) flag[0];
cx data[1], flag[0];
rz(-0.1041273024360938) flag[0];
cx data[2], flag[0];
rz(0.39269908169872414) flag[0];
h flag[0];
