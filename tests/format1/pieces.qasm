OPENQASM 3.0;
include "stdgates.inc";

// Target: a polynomial in 3 pieces on 2^3 points of [-1, 1).
// Method: table; 8 terms; error checked at all 8 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2.77778 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the grid index k, lowest bit first
// flag      3       0        its 0 state carries the function
//
// Made by: qaa polyeval -n 3 --pieces FILE

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 3, "domain": [-1.0, 1.0], "pieces": [[-1.0,
// qaa: 0.0, 0.0, 0.1], [0.0, 0.6, 0.0, 0.0, 1.0], [0.6, 1.0, 0.36]], "state": false}, "method": "table",
// qaa: "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 2.7777777777777777,
// qaa: "epsilon": 1e-06}

qubit[3] data;
qubit[1] flag;

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.6884054669256) flag[0];
cx data[0], flag[0];
rz(0.2797731329544852) flag[0];
cx data[1], flag[0];
rz(-0.15672074899186667) flag[0];
cx data[0], flag[0];
rz(0.6116148759324199) flag[0];
cx data[2], flag[0];
rz(-0.470359404690479) flag[0];
cx data[0], flag[0];
rz(0.1576060102230012) flag[0];
cx data[1], flag[0];
rz(-0.20904891321751257) flag[0];
cx data[0], flag[0];
rz(0.8032823809158354) flag[0];
h flag[0];
