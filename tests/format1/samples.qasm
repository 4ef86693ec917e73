OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of the pchip interpolation of 9 samples on 2^3 points of [0, 4).
// Method: table; 8 terms; error checked at all 8 grid points.
// Every qubit starts in 0.
// On success the amplitudes are 0.183188 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the grid index k, lowest bit first
// flag      3       0        its 0 state carries the function
//
// Made by: qaa polyeval -n 3 --samples FILE --interpolation pchip --state

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 3, "domain": [0.0, 4.0], "samples": [[0.0,
// qaa: 0.0], [0.5, 0.02], [1.0, 0.11], [1.5, 0.42], [2.0, 0.95], [2.5, 1.48], [3.0, 1.79], [3.5,
// qaa: 1.93], [4.0, 1.98]], "interpolation": "pchip", "state": true}, "method": "table", "acts_as": "state",
// qaa: "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 0.183188285281489, "epsilon": 1e-06}

qubit[3] data;
qubit[1] flag;

// Take every grid point at once
h data[0];
h data[1];
h data[2];

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.033174845779959) flag[0];
cx data[0], flag[0];
rz(0.22879884497172523) flag[0];
cx data[1], flag[0];
rz(-0.04399000079734497) flag[0];
cx data[0], flag[0];
rz(0.4089615336932768) flag[0];
cx data[2], flag[0];
rz(-0.2759441828777478) flag[0];
cx data[0], flag[0];
rz(-0.03200162908786017) flag[0];
cx data[1], flag[0];
rz(-0.1424443353099696) flag[0];
cx data[0], flag[0];
rz(0.9650375772177547) flag[0];
h flag[0];
