OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of tridiag(-1, -4, -1) of size 3.
// Method: kernel; 16 shifts, exact.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the row, counted from 1
// shift     2-4     0        k, with weight r^k
// side      5       0        turns k into -k-1, with weights 1 : r
// mirror    6       0        extends the rows to an odd ring
//
// Made by: qaa toeplitz -n 2 -y -2 --method kernel --measure

// qaa: {"format": 1, "problem": {"kind": "toeplitz", "n": 2, "diagonal": -4.0, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet"}, "method": "kernel", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0,
// qaa: "3": 0, "4": 0, "5": 0, "6": 0}, "scale": 2.0, "epsilon": 1e-06}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[2] data;
qubit[3] shift;
qubit[1] side;
qubit[1] mirror;
bit[7] c;

// Global phase
rz(-6.283185307179586) shift[0];

// Weight each shift d by r^|d|, with |r| = 0.267949
ry(0.9553166181245092) shift[0];
ry(0.5235987755982988) shift[1];
ry(0.14334756890536532) shift[2];
ry(0.9553166181245092) side[0];
z shift[0];
z side[0];

// Lay the rows on a ring, reflected if the shift is backward
x mirror[0];
h mirror[0];
x data[0];
x data[1];
ccx mirror[0], data[0], data[1];
cx mirror[0], data[0];
x data[0];
x data[1];
cx side[0], mirror[0];
cx mirror[0], data[0];
cx mirror[0], data[1];

// Shift
cx shift[0], data[0];
cx shift[0], side[0];
rccx side[0], data[0], shift[0];
cx shift[1], data[1];
cx shift[1], shift[0];
rccx shift[0], data[1], shift[1];
cx shift[1], mirror[0];
cx shift[2], mirror[0];
rccx shift[0], data[1], shift[1];
cx shift[1], shift[0];
cx shift[0], data[1];
rccx side[0], data[0], shift[0];
cx shift[0], side[0];
cx side[0], data[0];

// Take the rows off the ring
cx mirror[0], data[1];
cx mirror[0], data[0];
cx side[0], mirror[0];
x data[1];
x data[0];
cx mirror[0], data[0];
ccx mirror[0], data[0], data[1];
x data[1];
x data[0];
h mirror[0];
x mirror[0];

// Add the shifts up
ry(-0.9553166181245092) side[0];
ry(-0.14334756890536532) shift[2];
ry(-0.5235987755982988) shift[1];
ry(-0.9553166181245092) shift[0];

c[0] = measure data[0];
c[1] = measure data[1];
c[2] = measure shift[0];
c[3] = measure shift[1];
c[4] = measure shift[2];
c[5] = measure side[0];
c[6] = measure mirror[0];
