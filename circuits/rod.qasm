OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = tridiag(-1, 2.25, -1) of size 15.
// Method: kernel; 64 shifts, exact.
// Every qubit starts in 0.
// On success the amplitudes are 0.0707107 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-3              the row, counted from 1
// carry     4-5     0        scratch space, returned to 0
// shift     6-10    0        k, with weight r^k
// side      11      0        turns k into -k-1, with weights 1 : r
// mirror    12      0        extends the rows to an odd ring
//
// Made by: qaa toeplitz --diagonal 2.25 --off-diagonal -1 --rhs FILE

// qaa: {"format": 1, "problem": {"kind": "solve", "n": 4, "diagonal": 2.25, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet", "rhs": [0.0, 0.0, 0.0, 2.0, 2.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0,
// qaa: 0.5, 0.5, 0.0, 0.0]}, "method": "kernel", "acts_as": "state", "data": [0, 1, 2, 3], "postselect": {"4": 0,
// qaa: "5": 0, "6": 0, "7": 0, "8": 0, "9": 0, "10": 0, "11": 0, "12": 0}, "scale": 0.07071067811865475,
// qaa: "epsilon": 1e-06}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[4] data;
qubit[2] carry;
qubit[5] shift;
qubit[1] side;
qubit[1] mirror;

// Prepare the right-hand side
ry(0.40271584158066154) data[3];
ry(3.141592653589793) data[2];
ry(1.8785361811300902) data[1];
cx data[2], data[1];
ry(-0.30773985433519363) data[1];
cx data[3], data[1];
ry(0.30773985433519363) data[1];
cx data[2], data[1];
ry(-0.6475767637893157) data[1];
ry(1.3744467859455345) data[0];
cx data[1], data[0];
ry(0.19634954084936207) data[0];
cx data[2], data[0];
ry(-0.19634954084936207) data[0];
cx data[1], data[0];
ry(0.19634954084936207) data[0];
cx data[3], data[0];
ry(0.19634954084936207) data[0];
cx data[1], data[0];
ry(-0.19634954084936207) data[0];
cx data[2], data[0];
ry(0.19634954084936207) data[0];
cx data[1], data[0];
ry(-0.19634954084936207) data[0];

// Weight each shift d by r^|d|, with |r| = 0.609612
ry(1.3258176636680326) shift[0];
ry(1.09491407713448) shift[1];
ry(0.7116196871836472) shift[2];
ry(0.27447630224909403) shift[3];
ry(0.03814206837082994) shift[4];
ry(1.3258176636680326) side[0];

// Lay the rows on a ring, reflected if the shift is backward
x mirror[0];
h mirror[0];
x data[0];
x data[1];
x data[2];
x data[3];
rccx mirror[0], data[0], carry[0];
rccx carry[0], data[1], carry[1];
ccx carry[1], data[2], data[3];
cx carry[1], data[2];
rccx carry[0], data[1], carry[1];
cx carry[0], data[1];
rccx mirror[0], data[0], carry[0];
cx mirror[0], data[0];
x data[0];
x data[1];
x data[2];
x data[3];
cx side[0], mirror[0];
cx mirror[0], data[0];
cx mirror[0], data[1];
cx mirror[0], data[2];
cx mirror[0], data[3];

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
cx shift[3], mirror[0];
cx shift[4], mirror[0];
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
cx mirror[0], data[3];
cx mirror[0], data[2];
cx mirror[0], data[1];
cx mirror[0], data[0];
cx side[0], mirror[0];
x data[3];
x data[2];
x data[1];
x data[0];
cx mirror[0], data[0];
rccx mirror[0], data[0], carry[0];
cx carry[0], data[1];
rccx carry[0], data[1], carry[1];
cx carry[1], data[2];
ccx carry[1], data[2], data[3];
rccx carry[0], data[1], carry[1];
rccx mirror[0], data[0], carry[0];
x data[3];
x data[2];
x data[1];
x data[0];
h mirror[0];
x mirror[0];

// Add the shifts up
ry(-1.3258176636680326) side[0];
ry(-0.03814206837082994) shift[4];
ry(-0.27447630224909403) shift[3];
ry(-0.7116196871836472) shift[2];
ry(-1.09491407713448) shift[1];
ry(-1.3258176636680326) shift[0];
