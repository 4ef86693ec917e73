OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of tridiag(-1, 4, -1) of size 63.
// Method: kernel; 32 shifts.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-5              the row, counted from 1
// shift     6-9     0        k, with weight r^k
// side      10      0        adds 1 to k, with weights 1 : r
// mirror    11      0        extends the rows to an odd ring
// carry     12-15   0        scratch space, returned to 0
//
// Made by: qaa toeplitz -n 6 -y 2

// qaa: {"format": 1, "problem": {"kind": "toeplitz", "n": 6, "diagonal": 4.0, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet"}, "method": "kernel", "acts_as": "operator", "data": [0, 1, 2, 3,
// qaa: 4, 5], "postselect": {"6": 0, "7": 0, "8": 0, "9": 0, "10": 0, "11": 0, "12": 0, "13": 0, "14": 0,
// qaa: "15": 0}, "scale": 2.000000001412112, "epsilon": 1e-06, "spare_epsilon": 9.992930933757018e-07}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[6] data;
qubit[4] shift;
qubit[1] side;
qubit[1] mirror;
qubit[4] carry;

// Weight each shift d by r^|d|, with |r| = 0.267949
ry(0.9553166181245092) shift[0];
ry(0.5235987755982988) shift[1];
ry(0.14334756890536532) shift[2];
ry(0.010309460973030055) shift[3];
ry(0.9553166181245092) side[0];

// Lay the rows on a ring, reflected if the shift is backward
x mirror[0];
h mirror[0];
x data[0];
x data[1];
x data[2];
x data[3];
x data[4];
x data[5];
rccx mirror[0], data[0], carry[0];
rccx carry[0], data[1], carry[1];
rccx carry[1], data[2], carry[2];
rccx carry[2], data[3], carry[3];
ccx carry[3], data[4], data[5];
cx carry[3], data[4];
rccx carry[2], data[3], carry[3];
cx carry[2], data[3];
rccx carry[1], data[2], carry[2];
cx carry[1], data[2];
rccx carry[0], data[1], carry[1];
cx carry[0], data[1];
rccx mirror[0], data[0], carry[0];
cx mirror[0], data[0];
x data[0];
x data[1];
x data[2];
x data[3];
x data[4];
x data[5];
cx side[0], mirror[0];
cx mirror[0], data[0];
cx mirror[0], data[1];
cx mirror[0], data[2];
cx mirror[0], data[3];
cx mirror[0], data[4];
cx mirror[0], data[5];

// Shift
cx shift[0], data[0];
cx shift[0], side[0];
rccx side[0], data[0], shift[0];
cx shift[1], data[1];
cx shift[1], shift[0];
rccx shift[0], data[1], shift[1];
cx shift[2], data[2];
cx shift[2], shift[1];
rccx shift[1], data[2], shift[2];
cx shift[3], data[3];
cx shift[3], shift[2];
rccx shift[2], data[3], shift[3];
rccx shift[3], data[4], carry[0];
ccx carry[0], data[5], mirror[0];
cx carry[0], data[5];
rccx shift[3], data[4], carry[0];
cx shift[3], data[4];
rccx shift[2], data[3], shift[3];
cx shift[3], shift[2];
cx shift[2], data[3];
rccx shift[1], data[2], shift[2];
cx shift[2], shift[1];
cx shift[1], data[2];
rccx shift[0], data[1], shift[1];
cx shift[1], shift[0];
cx shift[0], data[1];
rccx side[0], data[0], shift[0];
cx shift[0], side[0];
cx side[0], data[0];

// Take the rows off the ring
cx mirror[0], data[5];
cx mirror[0], data[4];
cx mirror[0], data[3];
cx mirror[0], data[2];
cx mirror[0], data[1];
cx mirror[0], data[0];
cx side[0], mirror[0];
x data[5];
x data[4];
x data[3];
x data[2];
x data[1];
x data[0];
cx mirror[0], data[0];
rccx mirror[0], data[0], carry[0];
cx carry[0], data[1];
rccx carry[0], data[1], carry[1];
cx carry[1], data[2];
rccx carry[1], data[2], carry[2];
cx carry[2], data[3];
rccx carry[2], data[3], carry[3];
cx carry[3], data[4];
ccx carry[3], data[4], data[5];
rccx carry[2], data[3], carry[3];
rccx carry[1], data[2], carry[2];
rccx carry[0], data[1], carry[1];
rccx mirror[0], data[0], carry[0];
x data[5];
x data[4];
x data[3];
x data[2];
x data[1];
x data[0];
h mirror[0];
x mirror[0];

// Add the shifts up
ry(-0.9553166181245092) side[0];
ry(-0.010309460973030055) shift[3];
ry(-0.14334756890536532) shift[2];
ry(-0.5235987755982988) shift[1];
ry(-0.9553166181245092) shift[0];
