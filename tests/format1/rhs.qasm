OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = periodic tridiag(1, 3, 1) of size 6.
// Method: table; 7 shifts.
// Every qubit starts in 0.
// On success the amplitudes are 0.340305 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-2              the row, counted from 0
// carry     3-5     0        scratch space, returned to 0
// shift     6-7     0        how far to shift
// side      8       0        which way to shift
// outside   9       0        the input is no row of the matrix
// wrap      10      0        the modular adder's overflow
//
// Made by: qaa toeplitz --diagonal 3 --off-diagonal 1 --boundary periodic --rhs FILE --epsilon 0.01

// qaa: {"format": 1, "problem": {"kind": "solve", "size": 6, "diagonal": 3.0, "off_diagonal": 1.0,
// qaa: "boundary": "periodic", "rhs": [0.5, -1.25, 2.0, 0.75, -0.1, 1.5]}, "method": "table", "acts_as": "state",
// qaa: "data": [0, 1, 2], "postselect": {"3": 0, "4": 0, "5": 0, "6": 0, "7": 0, "8": 0, "9": 0, "10": 0},
// qaa: "scale": 0.34030539096502865, "epsilon": 0.01}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[3] data;
qubit[3] carry;
qubit[2] shift;
qubit[1] side;
qubit[1] outside;
qubit[1] wrap;

// Prepare the right-hand side
ry(1.0740712824411913) data[2];
ry(2.5792012923138135) data[1];
cx data[2], data[1];
ry(-0.5623913612759797) data[1];
ry(-1.2568581134583554) data[0];
cx data[1], data[0];
cx data[2], data[0];
ry(-1.5490606199531038) data[0];
cx data[1], data[0];
ry(0.42533883404639594) data[0];

// Give each shift its tabulated weight
ry(0.9272952180016122) shift[1];
ry(1.37166085457978) shift[0];
cx shift[1], shift[0];
ry(-2.817129350206611) shift[0];
h side[0];

// Keep only the basis states 0 to 5
rccx data[1], data[2], carry[1];
cx carry[1], outside[0];
rccx data[1], data[2], carry[1];

// Lay the rows on a ring, reflected if the shift is backward
cx side[0], data[0];
cx side[0], data[1];
cx side[0], data[2];
ccx side[0], data[1], data[2];
cx side[0], data[2];
cx side[0], data[1];

// Shift
cx shift[0], data[0];
cx shift[0], carry[0];
rccx carry[0], data[0], shift[0];
cx shift[1], data[1];
cx shift[1], shift[0];
rccx shift[0], data[1], shift[1];
ccx shift[1], data[2], wrap[0];
cx shift[1], data[2];
rccx shift[0], data[1], shift[1];
cx shift[1], shift[0];
cx shift[0], data[1];
rccx carry[0], data[0], shift[0];
cx shift[0], carry[0];
cx carry[0], data[0];
x carry[1];
rccx carry[1], data[1], carry[2];
ccx carry[2], data[2], wrap[0];
cx carry[1], wrap[0];
cx carry[2], data[2];
rccx carry[1], data[1], carry[2];
cx carry[1], data[1];
x carry[1];
ccx wrap[0], data[1], data[2];
cx wrap[0], data[2];
cx wrap[0], data[1];
x data[0];
x data[1];
x data[2];
cx shift[0], data[0];
cx shift[0], carry[0];
rccx carry[0], data[0], shift[0];
cx shift[1], data[1];
cx shift[1], shift[0];
rccx shift[0], data[1], shift[1];
rccx shift[1], data[2], carry[1];
cx carry[1], wrap[0];
rccx shift[1], data[2], carry[1];
rccx shift[0], data[1], shift[1];
cx shift[1], shift[0];
cx shift[1], data[1];
rccx carry[0], data[0], shift[0];
cx shift[0], carry[0];
cx shift[0], data[0];
x data[2];
x data[1];
x data[0];
x wrap[0];

// Take the rows off the ring
cx side[0], data[1];
cx side[0], data[2];
ccx side[0], data[1], data[2];
cx side[0], data[2];
cx side[0], data[1];
cx side[0], data[0];

// Add the shifts up
h side[0];
ry(0.3244633033831821) shift[0];
cx shift[1], shift[0];
ry(-1.7699317990100132) shift[0];
ry(-0.9272952180016122) shift[1];
