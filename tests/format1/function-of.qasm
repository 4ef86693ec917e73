OPENQASM 3.0;
include "stdgates.inc";

// Target: the function exp(-2*i*x) of [the inverse of tridiag(-1, 4, -1) of size 3].
// Method: qsvt; degree 4.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.98846 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-1              the data, lowest bit first
// carry     2       0        scratch space, returned to 0
// outside   3       0        the input is no row of the matrix
// flag      4       0        as in the file that it came from
// signal    5       0        carries the polynomial's phase factors
//
// Made by: qaa combine 'apply("exp(-2*i*x)", A)' A=FILE --epsilon 0.01

// qaa: {"format": 1, "problem": {"kind": "function-of", "of": {"kind": "toeplitz", "n": 2, "diagonal": 4.0,
// qaa: "off_diagonal": -1.0, "boundary": "dirichlet"}, "function": "apply", "expression": "exp(-2*i*x)"},
// qaa: "method": "qsvt", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0, "3": 0, "4": 0,
// qaa: "5": 0}, "scale": 0.9884604837705814, "epsilon": 0.01, "spare_epsilon": 0.007767674964856591}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[2] data;
qubit[1] carry;
qubit[1] outside;
qubit[1] flag;
qubit[1] signal;

// Global phase
rz(1.5582197831561668) carry[0];

// A polynomial of the operand, from 4 runs of it and of its inverse
rz(1.5582197831561666) signal[0];
h signal[0];
rz(-3.4633790464860246) signal[0];
x outside[0];
x data[0];
x data[1];
rccx data[0], data[1], carry[0];
x carry[0];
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
h signal[0];
rz(2.641358778571831) signal[0];
h signal[0];
x outside[0];
x flag[0];
rz(-3.8304057626859374) signal[0];
cx outside[0], signal[0];
rz(-0.6888131090961443) signal[0];
cx flag[0], signal[0];
rz(0.6888131090961443) signal[0];
cx outside[0], signal[0];
rz(-0.6888131090961442) signal[0];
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
h signal[0];
rz(-1.5851615265222794) signal[0];
h signal[0];
x flag[0];
rz(-5.979592280417625) signal[0];
cx outside[0], signal[0];
rz(-2.8379996268278322) signal[0];
cx flag[0], signal[0];
rz(2.8379996268278322) signal[0];
cx outside[0], signal[0];
rz(-2.8379996268278322) signal[0];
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
h signal[0];
rz(1.585161526522279) signal[0];
h signal[0];
x outside[0];
x flag[0];
rz(-3.830405762685938) signal[0];
cx outside[0], signal[0];
rz(-0.6888131090961447) signal[0];
cx flag[0], signal[0];
rz(0.6888131090961447) signal[0];
cx outside[0], signal[0];
rz(-0.6888131090961447) signal[0];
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
h signal[0];
rz(-2.641358778571831) signal[0];
h signal[0];
rz(-0.32178639289623134) signal[0];
h signal[0];
