OPENQASM 3.0;
include "stdgates.inc";

// Target: the function exp(-x) of the 4 x 4 neumann/periodic grid of diagonal 4, off-diagonal -1.
// Method: separable; 1 product.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-3              the row: 2 bits of x from 0, 2 bits of y from 0
// factor    4-5     0        its 0 state carries an axis's factor
//
// Made by: qaa toeplitz -n 2,2 -y 1 --boundary neumann,periodic --apply 'exp(-x)'

// qaa: {"format": 1, "problem": {"kind": "matrix-function", "diagonal": 4.0, "axes": [{"n": 2, "off_diagonal": -1.0,
// qaa: "boundary": "neumann", "first_row": 0}, {"n": 2, "off_diagonal": -1.0, "boundary": "periodic",
// qaa: "first_row": 0}], "function": "apply", "expression": "exp(-x)"}, "method": "separable", "acts_as": "operator",
// qaa: "data": [0, 1, 2, 3], "postselect": {"4": 0, "5": 0}, "scale": 1.0000000000000004, "epsilon": 1e-06,
// qaa: "spare_epsilon": 9.809999993687265e-07}

qubit[4] data;
qubit[2] factor;

// Transform to the eigenvectors of this axis
ry(-1.5707963267948963) data[1];
ry(4.71238898038469) data[0];
cx data[1], data[0];
ry(1.570796326794897) data[0];
ry(1.9634954084936207) data[1];
cx data[1], data[0];
ry(1.1780972450961726) data[1];
ry(1.5707963267948961) data[0];

// Rotate a flag by the term's tabulated angle
h factor[0];
rz(1.9766797765671869) factor[0];
cx data[0], factor[0];
rz(0.5416353009572776) factor[0];
cx data[1], factor[0];
rz(-0.438791661224917) factor[0];
cx data[0], factor[0];
rz(0.9962528143849921) factor[0];
h factor[0];

// Transform back
ry(-1.5707963267948961) data[0];
ry(-1.1780972450961726) data[1];
cx data[1], data[0];
ry(-1.9634954084936207) data[1];
ry(-1.570796326794897) data[0];
cx data[1], data[0];
ry(-4.71238898038469) data[0];
ry(1.5707963267948963) data[1];

// Transform to the eigenvectors of this axis
ry(1.570796326794897) data[3];
ry(3.926990816987242) data[2];
cx data[3], data[2];
ry(0.7853981633974483) data[2];
ry(1.5707963267948963) data[3];
cx data[3], data[2];
ry(1.5707963267948966) data[3];
ry(-1.5707963267948961) data[2];

// Rotate a flag by the term's tabulated angle
h factor[1];
rz(2.2112843074679853) factor[1];
cx data[2], factor[1];
rz(0.7762398318580764) factor[1];
cx data[3], factor[1];
rz(-0.6588046437518326) factor[1];
cx data[2], factor[1];
rz(0.7762398318580764) factor[1];
h factor[1];

// Transform back
ry(1.5707963267948961) data[2];
ry(-1.5707963267948966) data[3];
cx data[3], data[2];
ry(-1.5707963267948963) data[3];
ry(-0.7853981633974483) data[2];
cx data[3], data[2];
ry(-3.926990816987242) data[2];
ry(-1.570796326794897) data[3];
