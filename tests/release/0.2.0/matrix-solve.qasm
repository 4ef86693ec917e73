OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = the 4 x 4 dirichlet grid of diagonal 4, off-diagonal -1
// and b = x*y.
// Method: dense; exact.
// Every qubit starts in 0.
// On success the amplitudes are 0.63661 times the target, within epsilon = 0.001.
//
// register  qubits  success  holds
// data      0-3              the row: 2 bits of x from 0, 2 bits of y from 0
// flag      4       0        its 0 state carries the eigenvalue
//
// Made by: qaa toeplitz -n 2,2 -y 1 --first-row 0 --rhs-function 'x*y' --epsilon 0.001

// qaa: {"format": 1, "problem": {"kind": "matrix-solve", "diagonal": 4.0, "axes": [{"n": 2, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet", "first_row": 0}, {"n": 2, "off_diagonal": -1.0, "boundary": "dirichlet",
// qaa: "first_row": 0}], "function": "inverse", "rhs_function": "x*y"}, "method": "dense", "acts_as": "state",
// qaa: "data": [0, 1, 2, 3], "postselect": {"4": 0}, "scale": 0.6366100187501751, "epsilon": 0.001,
// qaa: "spare_epsilon": 0.001}

qubit[4] data;
qubit[1] flag;

// Prepare the right-hand side
ry(2.300523983021863) data[3];
ry(1.7506498265873747) data[2];
cx data[3], data[2];
ry(2.0344439357957023) data[2];
ry(2.300523983021863) data[1];
ry(1.7506498265873747) data[0];
cx data[1], data[0];
ry(2.0344439357957023) data[0];

// Transform to the basis of eigenvectors
ry(1.5707963267948968) data[1];
cx data[1], data[0];
ry(1.5707963267948966) data[0];
ry(1.1071487177940906) data[1];
cx data[1], data[0];
ry(-1.5707963267948963) data[1];
ry(1.570796326794897) data[0];
ry(1.5707963267948968) data[3];
cx data[3], data[2];
ry(1.5707963267948966) data[2];
ry(1.1071487177940906) data[3];
cx data[3], data[2];
ry(-1.5707963267948963) data[3];
ry(1.570796326794897) data[2];

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.537235235240695) flag[0];
cx data[0], flag[0];
rz(0.19244909668352983) flag[0];
cx data[1], flag[0];
rz(-0.15626331297614765) flag[0];
cx data[0], flag[0];
rz(0.28110601094168564) flag[0];
cx data[2], flag[0];
rz(-0.1562633129761476) flag[0];
cx data[0], flag[0];
rz(0.11855519707704965) flag[0];
cx data[1], flag[0];
rz(-0.12683243857661225) flag[0];
cx data[0], flag[0];
rz(0.19244909668352989) flag[0];
cx data[3], flag[0];
rz(-0.15626331297614765) flag[0];
cx data[0], flag[0];
rz(0.11855519707704965) flag[0];
cx data[1], flag[0];
rz(-0.11356256279045046) flag[0];
cx data[0], flag[0];
rz(0.14040290292051394) flag[0];
cx data[2], flag[0];
rz(-0.20676056672348353) flag[0];
cx data[0], flag[0];
rz(0.14040290292051394) flag[0];
cx data[1], flag[0];
rz(-0.15626331297614765) flag[0];
cx data[0], flag[0];
rz(0.28110601094168564) flag[0];
h flag[0];

// Transform back
ry(-1.570796326794897) data[2];
ry(1.5707963267948963) data[3];
cx data[3], data[2];
ry(-1.1071487177940906) data[3];
ry(-1.5707963267948966) data[2];
cx data[3], data[2];
ry(-1.5707963267948961) data[2];
ry(-1.5707963267948968) data[3];
ry(-1.570796326794897) data[0];
ry(1.5707963267948963) data[1];
cx data[1], data[0];
ry(-1.1071487177940906) data[1];
ry(-1.5707963267948966) data[0];
cx data[1], data[0];
ry(-1.5707963267948961) data[0];
ry(-1.5707963267948968) data[1];
