OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of tridiag(-1, 4, -1) of size 3.
// Method: dense; exact.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2.58579 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the row, counted from 1
// flag      2       0        its 0 state carries the eigenvalue
//
// Made by: qaa toeplitz -n 2 -y 2 --method dense

// qaa: {"format": 1, "problem": {"kind": "toeplitz", "n": 2, "diagonal": 4.0, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet"}, "method": "dense", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0},
// qaa: "scale": 2.585786437626905, "epsilon": 1e-06, "spare_epsilon": 1e-06}

qubit[2] data;
qubit[1] flag;

// Transform to the basis of eigenvectors
ry(-0.7853981633974483) data[1];
ry(-0.6154797086703873) data[0];
cx data[1], data[0];
ry(1.5707963267948968) data[0];
ry(2.0943951023931957) data[1];
cx data[1], data[0];
ry(0.7853981633974483) data[1];
ry(0.6154797086703873) data[0];

// Rotate the flag by a tabulated angle
h flag[0];
rz(0.8678785122573776) flag[0];
cx data[0], flag[0];
rz(0.20500564652580433) flag[0];
cx data[0], flag[0];
cx data[1], flag[0];
rz(1.0728841587831819) flag[0];
h flag[0];

// Transform back
ry(-0.6154797086703873) data[0];
ry(-0.7853981633974483) data[1];
cx data[1], data[0];
ry(-2.0943951023931957) data[1];
ry(-1.5707963267948968) data[0];
cx data[1], data[0];
ry(0.6154797086703873) data[0];
ry(0.7853981633974483) data[1];
