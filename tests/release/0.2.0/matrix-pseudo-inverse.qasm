OPENQASM 3.0;
include "stdgates.inc";

// Target: the pseudo-inverse of neumann tridiag(-1, 2, -1) of size 8.
// Method: dense; exact.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.152241 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the row, counted from 0
// flag      3       0        its 0 state carries the eigenvalue
//
// Made by: qaa toeplitz -n 3 -y 1 --boundary neumann --pseudo-inverse

// qaa: {"format": 1, "problem": {"kind": "matrix-function", "diagonal": 2.0, "axes": [{"n": 3, "off_diagonal": -1.0,
// qaa: "boundary": "neumann", "first_row": 0}], "function": "pseudo-inverse"}, "method": "dense",
// qaa: "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 0.15224093497742647,
// qaa: "epsilon": 1e-06, "spare_epsilon": 1e-06}

qubit[3] data;
qubit[1] flag;

// Transform to the basis of eigenvectors
cx data[2], data[0];
cx data[2], data[1];
h data[2];
ry(1.5707963267948966) data[2];
h data[2];
rx(1.5707963267948966) data[0];
sdg data[0];
rx(1.5707963267948966) data[1];
sdg data[1];
cz data[0], data[1];
rx(-1.5707963267948966) data[0];
rx(-1.5707963267948966) data[1];
ry(1.6103418294192713) data[1];
rx(1.3745963854622665) data[1];
ry(1.7633252647466353) data[1];
cx data[2], data[1];
ry(-1.7633252647466353) data[1];
cx data[2], data[1];
ry(-3.3418346021830567) data[1];
rx(-0.20009533612072528) data[1];
ry(-1.767145867644259) data[1];
ry(-2.6938963807312333) data[0];
rz(-1.8523598068167053) data[0];
ry(1.5479070011889409) data[0];
cx data[2], data[0];
ry(-1.5479070011889409) data[0];
cx data[2], data[0];
ry(-1.0490848073483678) data[0];
rz(1.2892328467730878) data[0];
ry(2.6938963807312333) data[0];
rx(1.5707963267948966) data[1];
rx(1.5707963267948966) data[0];
cz data[0], data[1];
s data[1];
rx(-1.5707963267948966) data[1];
s data[0];
rx(-1.5707963267948966) data[0];

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.5983962038535564) flag[0];
cx data[0], flag[0];
rz(0.307839076703282) flag[0];
cx data[1], flag[0];
rz(-0.2842925075093565) flag[0];
cx data[0], flag[0];
rz(0.43546829284602134) flag[0];
cx data[2], flag[0];
rz(-0.36441300498815016) flag[0];
cx data[0], flag[0];
rz(0.43154196632452385) flag[0];
cx data[1], flag[0];
rz(-0.4234994917598192) flag[0];
cx data[0], flag[0];
rz(0.3513418637224035) flag[0];
h flag[0];

// Transform back
rx(1.5707963267948966) data[0];
sdg data[0];
rx(1.5707963267948966) data[1];
sdg data[1];
cz data[0], data[1];
rx(-1.5707963267948966) data[0];
rx(-1.5707963267948966) data[1];
ry(-2.6938963807312333) data[0];
rz(-1.2892328467730878) data[0];
ry(1.0490848073483678) data[0];
cx data[2], data[0];
ry(1.5479070011889409) data[0];
cx data[2], data[0];
ry(-1.5479070011889409) data[0];
rz(1.8523598068167053) data[0];
ry(2.6938963807312333) data[0];
ry(1.767145867644259) data[1];
rx(0.20009533612072528) data[1];
ry(3.3418346021830567) data[1];
cx data[2], data[1];
ry(1.7633252647466353) data[1];
cx data[2], data[1];
ry(-1.7633252647466353) data[1];
rx(-1.3745963854622665) data[1];
ry(-1.6103418294192713) data[1];
rx(1.5707963267948966) data[1];
rx(1.5707963267948966) data[0];
cz data[0], data[1];
s data[1];
rx(-1.5707963267948966) data[1];
s data[0];
rx(-1.5707963267948966) data[0];
h data[2];
ry(-1.5707963267948966) data[2];
h data[2];
cx data[2], data[1];
cx data[2], data[0];
