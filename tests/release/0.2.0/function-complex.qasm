OPENQASM 3.0;
include "stdgates.inc";

// Target: exp(-x^2+4*i*x) on 2^3 midpoints of (0, 1).
// Method: table; 8 terms; error checked at all 8 grid points; a phase of degree 1.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.00391 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the grid index k, lowest bit first
// flag      3       0        its 0 state carries the function
//
// Made by: qaa polyeval -n 3 --function 'exp(-x^2+4*i*x)' --grid midpoint

// qaa: {"format": 1, "problem": {"kind": "function", "n": [3], "domain": [[0.0, 1.0]], "grid": "midpoint",
// qaa: "function": "exp(-x^2+4*i*x)", "state": false}, "method": "table", "acts_as": "operator", "data": [0,
// qaa: 1, 2], "postselect": {"3": 0}, "scale": 1.0039138893383477, "epsilon": 1e-06, "spare_epsilon": 9.499999998334666e-07}

qubit[3] data;
qubit[1] flag;

// Global phase
rz(4.283185307179586) flag[0];
rz(4.283185307179586) flag[0];

// Apply the polynomial phase
rz(2.0) data[2];
rz(1.0) data[1];
rz(0.5) data[0];

// Rotate the flag by a tabulated angle
h flag[0];
rz(1.2698344549178797) flag[0];
cx data[0], flag[0];
rz(-0.16896208550281017) flag[0];
cx data[1], flag[0];
rz(-0.027664207835323675) flag[0];
cx data[0], flag[0];
rz(-0.32310072094037345) flag[0];
cx data[2], flag[0];
rz(-0.062402648753186435) flag[0];
cx data[0], flag[0];
rz(-0.013112071297924112) flag[0];
cx data[1], flag[0];
rz(-0.038961609199840486) flag[0];
cx data[0], flag[0];
rz(-0.6356311113884213) flag[0];
h flag[0];
