OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of [the inverse of tridiag(-1, 4, -1) of size 3].
// Method: qsvt; degree 5.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.182366 times the target, within epsilon = 0.0541.
//
// register  qubits  success  holds
// data      0-1              the data, lowest bit first
// carry     2       0        scratch space, returned to 0
// outside   3       0        the input is no row of the matrix
// flag      4       0        as in the file that it came from
// signal    5       0        carries the polynomial's phase factors
//
// Made by: qaa combine 'inverse(A)' A=FILE --epsilon 0.01

// qaa: {"format": 1, "problem": {"kind": "inverse-of", "of": {"kind": "toeplitz", "n": 2, "diagonal": 4.0,
// qaa: "off_diagonal": -1.0, "boundary": "dirichlet"}, "least": 0.18469903125906464}, "method": "qsvt",
// qaa: "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0, "3": 0, "4": 0, "5": 0}, "scale": 0.18236610749395596,
// qaa: "epsilon": 0.05414213562373095, "spare_epsilon": 0.028681796346474553}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[2] data;
qubit[1] carry;
qubit[1] outside;
qubit[1] flag;
qubit[1] signal;

// A polynomial of the operand, from 5 runs of it and of its inverse
h signal[0];
rz(-6.941953575944704) signal[0];
ry(-0.7853981633974483) data[1];
ry(-0.6154797086703873) data[0];
cx data[1], data[0];
ry(1.5707963267948968) data[0];
ry(2.0943951023931957) data[1];
cx data[1], data[0];
ry(0.7853981633974483) data[1];
ry(0.6154797086703873) data[0];
h flag[0];
rz(-1.0728841587831819) flag[0];
cx data[1], flag[0];
cx data[0], flag[0];
rz(-0.20500564652580422) flag[0];
cx data[0], flag[0];
rz(-0.8678785122573776) flag[0];
h flag[0];
ry(-0.6154797086703873) data[0];
ry(-0.7853981633974483) data[1];
cx data[1], data[0];
ry(-2.0943951023931957) data[1];
ry(-1.5707963267948968) data[0];
cx data[1], data[0];
ry(0.6154797086703873) data[0];
ry(0.7853981633974483) data[1];
x data[0];
x data[1];
rccx data[0], data[1], carry[0];
x carry[0];
cx carry[0], outside[0];
x flag[0];
cx outside[0], signal[0];
rz(-1.1359628580478853) signal[0];
cx flag[0], signal[0];
rz(1.1359628580478853) signal[0];
cx outside[0], signal[0];
rz(-1.1359628580478853) signal[0];
cx flag[0], signal[0];
x flag[0];
cx carry[0], outside[0];
x carry[0];
rccx data[0], data[1], carry[0];
x data[1];
x data[0];
ry(-0.7853981633974483) data[1];
ry(-0.6154797086703873) data[0];
cx data[1], data[0];
ry(1.5707963267948968) data[0];
ry(2.0943951023931957) data[1];
cx data[1], data[0];
ry(0.7853981633974483) data[1];
ry(0.6154797086703873) data[0];
h flag[0];
rz(0.8678785122573776) flag[0];
cx data[0], flag[0];
rz(0.20500564652580422) flag[0];
cx data[0], flag[0];
cx data[1], flag[0];
rz(1.0728841587831819) flag[0];
h flag[0];
x outside[0];
x flag[0];
rz(-5.153294188108221) signal[0];
cx outside[0], signal[0];
rz(-2.0117015345184286) signal[0];
cx flag[0], signal[0];
rz(2.0117015345184286) signal[0];
cx outside[0], signal[0];
rz(-2.0117015345184286) signal[0];
cx flag[0], signal[0];
x flag[0];
x outside[0];
h flag[0];
rz(-1.0728841587831819) flag[0];
cx data[1], flag[0];
cx data[0], flag[0];
rz(-0.20500564652580422) flag[0];
cx data[0], flag[0];
rz(-0.8678785122573776) flag[0];
h flag[0];
ry(-0.6154797086703873) data[0];
ry(-0.7853981633974483) data[1];
cx data[1], data[0];
ry(-2.0943951023931957) data[1];
ry(-1.5707963267948968) data[0];
cx data[1], data[0];
ry(0.6154797086703873) data[0];
ry(0.7853981633974483) data[1];
x data[0];
x data[1];
rccx data[0], data[1], carry[0];
x carry[0];
cx carry[0], outside[0];
x flag[0];
rz(-5.153294188108222) signal[0];
cx outside[0], signal[0];
rz(-2.011701534518429) signal[0];
cx flag[0], signal[0];
rz(2.011701534518429) signal[0];
cx outside[0], signal[0];
rz(-2.011701534518429) signal[0];
cx flag[0], signal[0];
x flag[0];
cx carry[0], outside[0];
x carry[0];
rccx data[0], data[1], carry[0];
x data[1];
x data[0];
ry(-0.7853981633974483) data[1];
ry(-0.6154797086703873) data[0];
cx data[1], data[0];
ry(1.5707963267948968) data[0];
ry(2.0943951023931957) data[1];
cx data[1], data[0];
ry(0.7853981633974483) data[1];
ry(0.6154797086703873) data[0];
h flag[0];
rz(0.8678785122573776) flag[0];
cx data[0], flag[0];
rz(0.20500564652580422) flag[0];
cx data[0], flag[0];
cx data[1], flag[0];
rz(1.0728841587831819) flag[0];
h flag[0];
x outside[0];
x flag[0];
rz(-4.277555511637678) signal[0];
cx outside[0], signal[0];
rz(-1.1359628580478853) signal[0];
cx flag[0], signal[0];
rz(1.1359628580478853) signal[0];
cx outside[0], signal[0];
rz(-1.1359628580478853) signal[0];
cx flag[0], signal[0];
x flag[0];
x outside[0];
h flag[0];
rz(-1.0728841587831819) flag[0];
cx data[1], flag[0];
cx data[0], flag[0];
rz(-0.20500564652580422) flag[0];
cx data[0], flag[0];
rz(-0.8678785122573776) flag[0];
h flag[0];
ry(-0.6154797086703873) data[0];
ry(-0.7853981633974483) data[1];
cx data[1], data[0];
ry(-2.0943951023931957) data[1];
ry(-1.5707963267948968) data[0];
cx data[1], data[0];
ry(0.6154797086703873) data[0];
ry(0.7853981633974483) data[1];
x data[0];
x data[1];
rccx data[0], data[1], carry[0];
x carry[0];
cx carry[0], outside[0];
x carry[0];
rccx data[0], data[1], carry[0];
x data[1];
x data[0];
x outside[0];
rz(0.4771945892827671) signal[0];
h signal[0];
