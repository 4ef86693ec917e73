OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of the 3 x 3 dirichlet grid of diagonal 4, off-diagonal -1.
// Method: separable; 2 products.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.17301 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-3              the row: 2 bits of x from 1, 2 bits of y from 1
// term      4-5     0        one-hot: which product of the sum
// mirror    6-7     0        extends the rows to an odd ring
// carry     8       0        scratch space, returned to 0
// factor    9-10    0        its 0 state carries an axis's factor
//
// Made by: qaa toeplitz -n 2,2 -y 1 --epsilon 0.01 --method separable

// qaa: {"format": 1, "problem": {"kind": "matrix-function", "diagonal": 4.0, "axes": [{"n": 2, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet", "first_row": 1}, {"n": 2, "off_diagonal": -1.0, "boundary": "dirichlet",
// qaa: "first_row": 1}], "function": "inverse"}, "method": "separable", "acts_as": "operator", "data": [0,
// qaa: 1, 2, 3], "postselect": {"4": 0, "5": 0, "6": 0, "7": 0, "8": 0, "9": 0, "10": 0}, "scale": 1.1730120201123149,
// qaa: "epsilon": 0.01, "spare_epsilon": 0.008505597448862225}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[4] data;
qubit[2] term;
qubit[2] mirror;
qubit[1] carry;
qubit[2] factor;

// Give each term its weight
ry(1.4149587620264883) term[1];
x term[0];
cx term[1], term[0];

// Transform to the eigenvectors of this axis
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
x data[0];
x mirror[0];
rccx data[0], mirror[0], carry[0];
cx carry[0], data[1];
cx data[0], data[1];
x data[1];

// Rotate a flag by the term's tabulated angle
h factor[0];
cx factor[0], term[0];
rz(-1.1102646653137298) term[0];
cx mirror[0], term[0];
rz(0.34601030319857456) term[0];
cx data[1], term[0];
rz(0.33584495425560296) term[0];
cx mirror[0], term[0];
rz(0.4284094078595522) term[0];
cx data[1], term[0];
cx factor[0], term[0];
cx factor[0], term[1];
rz(-0.6229798611249233) term[1];
cx mirror[0], term[1];
rz(0.1805468155370484) term[1];
cx data[1], term[1];
rz(0.1446380450808983) term[1];
cx mirror[0], term[1];
rz(0.29779500050697666) term[1];
cx data[1], term[1];
cx factor[0], term[1];
rz(1.7332445264386531) factor[0];
cx mirror[0], factor[0];
rz(-0.5265571187356229) factor[0];
cx data[1], factor[0];
rz(-0.4804829993365013) factor[0];
cx mirror[0], factor[0];
rz(-0.7262044083665289) factor[0];
cx data[1], factor[0];
h factor[0];

// Transform back
x data[1];
cx data[0], data[1];
cx carry[0], data[1];
rccx data[0], mirror[0], carry[0];
x mirror[0];
x data[0];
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

// Transform to the eigenvectors of this axis
x mirror[1];
h mirror[1];
x data[2];
x data[3];
ccx mirror[1], data[2], data[3];
cx mirror[1], data[2];
x data[2];
x data[3];
cx mirror[1], data[2];
cx mirror[1], data[3];
h mirror[1];
cx data[3], mirror[1];
rz(-0.7853981633974483) mirror[1];
cx data[3], mirror[1];
rz(0.7853981633974483) mirror[1];
rz(0.7853981633974483) data[3];
h data[3];
cx data[2], data[3];
rz(-0.7853981633974483) data[3];
cx data[2], data[3];
cx data[2], mirror[1];
rz(-0.39269908169872414) mirror[1];
cx data[2], mirror[1];
rz(0.7853981633974483) data[3];
rz(0.39269908169872414) mirror[1];
rz(1.1780972450961724) data[2];
h data[2];
x data[2];
x mirror[1];
rccx data[2], mirror[1], carry[0];
cx carry[0], data[3];
cx data[2], data[3];
x data[3];

// Rotate a flag by the term's tabulated angle
h factor[1];
cx factor[1], term[0];
rz(-1.1102646653137298) term[0];
cx mirror[1], term[0];
rz(0.34601030319857456) term[0];
cx data[3], term[0];
rz(0.33584495425560296) term[0];
cx mirror[1], term[0];
rz(0.4284094078595522) term[0];
cx data[3], term[0];
cx factor[1], term[0];
cx factor[1], term[1];
rz(-0.6229798611249233) term[1];
cx mirror[1], term[1];
rz(0.1805468155370484) term[1];
cx data[3], term[1];
rz(0.1446380450808983) term[1];
cx mirror[1], term[1];
rz(0.29779500050697666) term[1];
cx data[3], term[1];
cx factor[1], term[1];
rz(1.7332445264386531) factor[1];
cx mirror[1], factor[1];
rz(-0.5265571187356229) factor[1];
cx data[3], factor[1];
rz(-0.4804829993365013) factor[1];
cx mirror[1], factor[1];
rz(-0.7262044083665289) factor[1];
cx data[3], factor[1];
h factor[1];

// Transform back
x data[3];
cx data[2], data[3];
cx carry[0], data[3];
rccx data[2], mirror[1], carry[0];
x mirror[1];
x data[2];
h data[2];
rz(-1.1780972450961724) data[2];
rz(-0.39269908169872414) mirror[1];
rz(-0.7853981633974483) data[3];
cx data[2], mirror[1];
rz(0.39269908169872414) mirror[1];
cx data[2], mirror[1];
cx data[2], data[3];
rz(0.7853981633974483) data[3];
cx data[2], data[3];
h data[3];
rz(-0.7853981633974483) data[3];
rz(-0.7853981633974483) mirror[1];
cx data[3], mirror[1];
rz(0.7853981633974483) mirror[1];
cx data[3], mirror[1];
h mirror[1];
cx mirror[1], data[3];
cx mirror[1], data[2];
x data[3];
x data[2];
cx mirror[1], data[2];
ccx mirror[1], data[2], data[3];
x data[3];
x data[2];
h mirror[1];
x mirror[1];

// Add the terms up
cx term[1], term[0];
x term[0];
ry(-1.4149587620264883) term[1];
