OPENQASM 3.0;
include "stdgates.inc";

// Target: the eigenvalues of the pseudo-inverse of neumann tridiag(-1, 2, -1) of size 4.
// Method: table; 4 terms.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.585786 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the eigenvalue's number j, counted from 0
// flag      2       0        its 0 state carries the eigenvalue
//
// Made by: qaa toeplitz -n 2 -y 1 --boundary neumann --pseudo-inverse --reciprocal

// qaa: {"format": 1, "problem": {"kind": "matrix-spectrum", "diagonal": 2.0, "axes": [{"n": 2, "off_diagonal": -1.0,
// qaa: "boundary": "neumann", "first_row": 0}], "function": "pseudo-inverse"}, "method": "table",
// qaa: "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0}, "scale": 0.585786437626905,
// qaa: "epsilon": 1e-06}

qubit[2] data;
qubit[1] flag;

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.121355810675317) flag[0];
cx data[0], flag[0];
rz(0.7229854815932694) flag[0];
cx data[1], flag[0];
rz(0.8478108452016272) flag[0];
cx data[0], flag[0];
rz(-0.5505594838804204) flag[0];
h flag[0];
