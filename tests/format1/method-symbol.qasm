OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of the periodic band (-1.3, 3, -0.7) at offsets -1, 0, 1 on 8 rows.
// Method: symbol; 14 terms; error checked at all 8 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the row, counted from 0
// flag      3       0        its 0 state carries the function
//
// Made by: qaa toeplitz -n 3 --diagonals -1.3,3,-0.7 --boundary periodic --method symbol

// qaa: {"format": 1, "problem": {"kind": "general-matrix-function", "matrix": {"kind": "band", "size": 8,
// qaa: "periodic": true, "offsets": [-1, 0, 1], "entries": [-1.3, 3.0, -0.7]}, "function": "inverse"},
// qaa: "method": "symbol", "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 1.0,
// qaa: "epsilon": 1e-06, "spare_epsilon": 9.999999996946096e-07}

qubit[3] data;
qubit[1] flag;

// Transform to frequencies
h data[2];
cx data[1], data[2];
rz(-0.7853981633974483) data[2];
cx data[1], data[2];
rz(0.7853981633974483) data[2];
rz(0.7853981633974483) data[1];
h data[1];
cx data[0], data[1];
rz(-0.7853981633974483) data[1];
cx data[0], data[1];
cx data[0], data[2];
rz(-0.39269908169872414) data[2];
cx data[0], data[2];
rz(0.7853981633974483) data[1];
rz(0.39269908169872414) data[2];
rz(1.1780972450961724) data[0];
h data[0];

// Rotate the flag by a tabulated angle
cx data[2], flag[0];
cx data[1], flag[0];
rz(0.08280017428364538) flag[0];
cx data[2], flag[0];
rz(-0.08280017428364536) flag[0];
cx data[0], flag[0];
rz(0.09869777992494039) flag[0];
cx data[2], flag[0];
rz(0.0986977799249404) flag[0];
cx data[1], flag[0];
rz(0.0799212400714619) flag[0];
cx data[2], flag[0];
rz(-0.2773167999213427) flag[0];
cx data[0], flag[0];
h flag[0];
rz(2.0908243709441994) flag[0];
cx data[2], flag[0];
rz(-0.16828824186937824) flag[0];
cx data[1], flag[0];
rz(-0.27654886153512753) flag[0];
cx data[2], flag[0];
rz(-0.2765488615351275) flag[0];
cx data[0], flag[0];
rz(-0.5561416004390041) flag[0];
cx data[2], flag[0];
rz(-0.12857760256327894) flag[0];
cx data[1], flag[0];
rz(-0.3423596015011415) flag[0];
cx data[2], flag[0];
rz(-0.34235960150114153) flag[0];
h flag[0];

// Transform back
h data[0];
rz(-1.1780972450961724) data[0];
rz(-0.39269908169872414) data[2];
rz(-0.7853981633974483) data[1];
cx data[0], data[2];
rz(0.39269908169872414) data[2];
cx data[0], data[2];
cx data[0], data[1];
rz(0.7853981633974483) data[1];
cx data[0], data[1];
h data[1];
rz(-0.7853981633974483) data[1];
rz(-0.7853981633974483) data[2];
cx data[1], data[2];
rz(0.7853981633974483) data[2];
cx data[1], data[2];
h data[2];
