OPENQASM 3.0;
include "stdgates.inc";

// Target: the function x of the 4 x 2 neumann/periodic grid of diagonal 4, off-diagonal -1.
// Method: stencil; a kernel of 3 x 3 points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.125 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the row: 2 bits of x from 0, 1 bits of y from 0
// shift     3-4     0        how far to shift on each axis
// mirror    5-6     0        the direction of travel, which a wall flips
// carry     7       0        scratch space, returned to 0
//
// Made by: qaa toeplitz -n 2,1 -y 1 --boundary neumann,periodic --apply x --method stencil

// qaa: {"format": 1, "problem": {"kind": "matrix-function", "diagonal": 4.0, "axes": [{"n": 2, "off_diagonal": -1.0,
// qaa: "boundary": "neumann", "first_row": 0}, {"n": 1, "off_diagonal": -1.0, "boundary": "periodic",
// qaa: "first_row": 0}], "function": "apply", "expression": "x"}, "method": "stencil", "acts_as": "operator",
// qaa: "data": [0, 1, 2], "postselect": {"3": 0, "4": 0, "5": 0, "6": 0, "7": 0}, "scale": 0.125,
// qaa: "epsilon": 1e-06, "spare_epsilon": 1e-06}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[3] data;
qubit[2] shift;
qubit[2] mirror;
qubit[1] carry;

// Give each shift its weight
ry(1.0471975511965976) shift[1];
ry(-2.186276035465284) shift[0];
cx shift[1], shift[0];
ry(0.9553166181245092) shift[0];
h mirror[0];

// Number the rows in the direction of travel
cx mirror[0], data[0];
cx mirror[0], data[1];

// Shift
rccx shift[0], data[0], carry[0];
ccx carry[0], data[1], mirror[0];
cx carry[0], data[1];
rccx shift[0], data[0], carry[0];
cx shift[0], data[0];

// Number the rows as before
cx mirror[0], data[1];
cx mirror[0], data[0];
h mirror[0];
h mirror[1];

// Number the rows in the direction of travel
cx mirror[1], data[2];

// Shift
cx shift[1], data[2];

// Number the rows as before
cx mirror[1], data[2];
h mirror[1];

// Add the shifts up
ry(0.9553166181245092) shift[0];
cx shift[1], shift[0];
ry(-2.186276035465284) shift[0];
ry(-1.0471975511965976) shift[1];
