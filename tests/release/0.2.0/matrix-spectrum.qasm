OPENQASM 3.0;
include "stdgates.inc";

// Target: the eigenvalues of the inverse of dirichlet-cell tridiag(-1, 2, -1) of size 8.
// Method: table; 8 terms.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.152241 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the eigenvalue's number j, counted from 0
// flag      3       0        its 0 state carries the eigenvalue
//
// Made by: qaa toeplitz -n 3 -y 1 --boundary dirichlet-cell --reciprocal

// qaa: {"format": 1, "problem": {"kind": "matrix-spectrum", "diagonal": 2.0, "axes": [{"n": 3, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet-cell", "first_row": 0}], "function": "inverse"}, "method": "table",
// qaa: "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 0.15224093497742647,
// qaa: "epsilon": 1e-06}

qubit[3] data;
qubit[1] flag;

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.5888788466959367) flag[0];
cx data[0], flag[0];
rz(-0.3418245065647836) flag[0];
cx data[1], flag[0];
rz(-0.31735643386090173) flag[0];
cx data[0], flag[0];
rz(-0.4139821346021994) flag[0];
cx data[2], flag[0];
rz(-0.40296223800349557) flag[0];
cx data[0], flag[0];
rz(-0.3128722358303848) flag[0];
cx data[1], flag[0];
rz(-0.3358332766671218) flag[0];
cx data[0], flag[0];
rz(-0.4640480211670497) flag[0];
h flag[0];
