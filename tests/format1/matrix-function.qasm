OPENQASM 3.0;
include "stdgates.inc";

// Target: the function exp(-x) of the 3 x 2 dirichlet/neumann grid of diagonal 5, off-diagonal
// -1/-0.5.
// Method: table; 8 terms.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 13.2737 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the row: 2 bits of x from 1, 1 bits of y from 0
// flag      3       0        its 0 state carries the eigenvalue
// mirror    4-5     0        extends the rows to an odd ring
//
// Made by: qaa toeplitz --size 3,2 --diagonal 5 --off-diagonal -1,-0.5 --boundary dirichlet,neumann --apply 'exp(-x)'

// qaa: {"format": 1, "problem": {"kind": "matrix-function", "diagonal": 5.0, "axes": [{"n": 2, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet", "first_row": 1}, {"n": 1, "off_diagonal": -0.5, "boundary": "neumann",
// qaa: "first_row": 0}], "function": "apply", "expression": "exp(-x)"}, "method": "table", "acts_as": "operator",
// qaa: "data": [0, 1, 2], "postselect": {"3": 0, "4": 0, "5": 0}, "scale": 13.273723942207313, "epsilon": 1e-06}

qubit[3] data;
qubit[1] flag;
qubit[2] mirror;

// Transform to the basis of eigenvectors
x mirror[0];
h mirror[0];
x data[0];
x data[1];
ccx mirror[0], data[0], data[1];
cx mirror[0], data[0];
x data[0];
x data[1];
cx mirror[0], data[0];
cx mirror[0], data[1];
h mirror[0];
cx data[1], mirror[0];
rz(-0.7853981633974483) mirror[0];
cx data[1], mirror[0];
rz(0.7853981633974483) mirror[0];
rz(0.7853981633974483) data[1];
h data[1];
cx data[0], data[1];
rz(-0.7853981633974483) data[1];
cx data[0], data[1];
cx data[0], mirror[0];
rz(-0.39269908169872414) mirror[0];
cx data[0], mirror[0];
rz(0.7853981633974483) data[1];
rz(0.39269908169872414) mirror[0];
rz(1.1780972450961724) data[0];
h data[0];
x mirror[0];
x data[1];
ccx data[0], mirror[0], data[1];
cx data[0], mirror[0];
x mirror[0];
x data[1];
cx data[0], mirror[0];
cx data[0], data[1];
x mirror[1];
h mirror[1];
cx mirror[1], data[2];
z mirror[1];
h mirror[1];
cx data[2], mirror[1];
rz(-0.7853981633974483) mirror[1];
cx data[2], mirror[1];
rz(0.7853981633974483) mirror[1];

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.063825552170997) flag[0];
cx mirror[0], flag[0];
rz(-0.06356232511488674) flag[0];
cx data[1], flag[0];
rz(0.06356232511488674) flag[0];
cx mirror[0], flag[0];
rz(-0.8697567334346754) flag[0];
cx mirror[1], flag[0];
rz(-0.5486806349266802) flag[0];
cx mirror[0], flag[0];
rz(0.02965641832706617) flag[0];
cx data[1], flag[0];
rz(-0.02965641832706617) flag[0];
cx mirror[0], flag[0];
rz(-0.6453881838096414) flag[0];
h flag[0];

// Transform back
rz(-0.7853981633974483) mirror[1];
cx data[2], mirror[1];
rz(0.7853981633974483) mirror[1];
cx data[2], mirror[1];
h mirror[1];
z mirror[1];
cx mirror[1], data[2];
h mirror[1];
x mirror[1];
cx data[0], data[1];
cx data[0], mirror[0];
x data[1];
x mirror[0];
cx data[0], mirror[0];
ccx data[0], mirror[0], data[1];
x data[1];
x mirror[0];
h data[0];
rz(-1.1780972450961724) data[0];
rz(-0.39269908169872414) mirror[0];
rz(-0.7853981633974483) data[1];
cx data[0], mirror[0];
rz(0.39269908169872414) mirror[0];
cx data[0], mirror[0];
cx data[0], data[1];
rz(0.7853981633974483) data[1];
cx data[0], data[1];
h data[1];
rz(-0.7853981633974483) data[1];
rz(-0.7853981633974483) mirror[0];
cx data[1], mirror[0];
rz(0.7853981633974483) mirror[0];
cx data[1], mirror[0];
h mirror[0];
cx mirror[0], data[1];
cx mirror[0], data[0];
x data[1];
x data[0];
cx mirror[0], data[0];
ccx mirror[0], data[0], data[1];
x data[1];
x data[0];
h mirror[0];
x mirror[0];
