OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = periodic tridiag(-1, 4, -1) of size 4 and b =
// cos(2*pi*x).
// Method: table; 4 terms.
// Every qubit starts in 0.
// On success the amplitudes are 1.41421 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the row, counted from 0
// flag      2       0        its 0 state carries the eigenvalue
//
// Made by: qaa toeplitz -n 2 -y 2 --boundary periodic --rhs-function 'cos(2*pi*x)'

// qaa: {"format": 1, "problem": {"kind": "matrix-solve", "diagonal": 4.0, "axes": [{"n": 2, "off_diagonal": -1.0,
// qaa: "boundary": "periodic", "first_row": 0}], "function": "inverse", "rhs_function": "cos(2*pi*x)"},
// qaa: "method": "table", "acts_as": "state", "data": [0, 1], "postselect": {"2": 0}, "scale": 1.414213562373095,
// qaa: "epsilon": 1e-06}

qubit[2] data;
qubit[1] flag;

// Prepare the right-hand side
ry(1.5707963267948966) data[1];
ry(4.71238898038469) data[0];
cx data[1], data[0];
ry(-4.71238898038469) data[0];

// Transform to the basis of eigenvectors
h data[1];
cx data[0], data[1];
rz(-0.7853981633974483) data[1];
cx data[0], data[1];
rz(0.7853981633974483) data[1];
rz(0.7853981633974483) data[0];
h data[0];

// Rotate the flag by a tabulated angle
h flag[0];
rz(1.6626772598669848) flag[0];
cx data[1], flag[0];
rz(-0.43171784252621026) flag[0];
cx data[0], flag[0];
rz(-0.6154797086703874) flag[0];
cx data[1], flag[0];
rz(-0.6154797086703873) flag[0];
h flag[0];

// Transform back
h data[0];
rz(-0.7853981633974483) data[0];
rz(-0.7853981633974483) data[1];
cx data[0], data[1];
rz(0.7853981633974483) data[1];
cx data[0], data[1];
h data[1];
