OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = tridiag(-1, 2.25, -1) of size 15.
// Method: kernel; exact; b as 5 non-zero entries.
// Every qubit starts in 0.
// On success the amplitudes are 0.0628539 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-3              the row, counted from 1
// shift     4-7     0        k, with weight r^k
// side      8       0        adds 1 to k, with weights 1 : r
// mirror    9       0        the direction of travel
// lap       10      0        adds the number of rows to k
//
// Made by: qaa toeplitz --diagonal 2.25 --off-diagonal -1 --rhs FILE

// qaa: {"format": 1, "problem": {"kind": "solve", "n": 4, "diagonal": 2.25, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet", "rhs": [0.0, 0.0, 0.0, 2.0, 2.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0,
// qaa: 0.5, 0.5, 0.0, 0.0]}, "method": "kernel", "acts_as": "state", "data": [0, 1, 2, 3], "postselect": {"4": 0,
// qaa: "5": 0, "6": 0, "7": 0, "8": 0, "9": 0, "10": 0}, "scale": 0.0628539361054709, "epsilon": 1e-06,
// qaa: "spare_epsilon": 1e-06}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[4] data;
qubit[4] shift;
qubit[1] side;
qubit[1] mirror;
qubit[1] reg_lap;

// Prepare the right-hand side
ry(0.40271584158066154) data[3];
ry(2.186276035465284) data[1];
cx data[3], data[1];
ry(-0.9553166181245093) data[1];
ry(2.356194490192345) data[0];
cx data[1], data[0];
ry(-0.7853981633974483) data[0];
x data[2];

// Weight each shift d by r^|d|, with |r| = 0.609612
ry(1.3258176636680326) shift[0];
ry(1.09491407713448) shift[1];
ry(0.7116196871836472) shift[2];
ry(0.27447630224909403) shift[3];
ry(1.3258176636680326) side[0];
ry(0.03814206837082994) reg_lap[0];
ry(2.0466785764553133) mirror[0];
z mirror[0];

// Number the rows in the direction of travel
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
cx reg_lap[0], mirror[0];

// Number the rows as before
cx mirror[0], data[3];
cx mirror[0], data[2];
cx mirror[0], data[1];
cx mirror[0], data[0];
z mirror[0];
ry(-1.09491407713448) mirror[0];
ry(-0.03814206837082994) reg_lap[0];

// Add the shifts up
ry(-1.3258176636680326) side[0];
ry(-0.27447630224909403) shift[3];
ry(-0.7116196871836472) shift[2];
ry(-1.09491407713448) shift[1];
ry(-1.3258176636680326) shift[0];
