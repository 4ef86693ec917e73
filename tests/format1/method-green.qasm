OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of tridiag(-1, 1.4, -1) of size 3.
// Method: green; exact.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.00714 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the row, counted from 1
// shift     2-3     0        k, with weight r^k
// side      4       0        adds 1 to k, with weights 1 : r
// mirror    5       0        the direction of travel, which a wall flips
// lap       6       0        adds the number of rows to k
//
// Made by: qaa toeplitz -n 2 -y 0.7 --method green

// qaa: {"format": 1, "problem": {"kind": "toeplitz", "n": 2, "diagonal": 1.4, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet"}, "method": "green", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0,
// qaa: "3": 0, "4": 0, "5": 0, "6": 0}, "scale": 0.007140000000000046, "epsilon": 1e-06, "spare_epsilon": 1e-06}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[2] data;
qubit[2] shift;
qubit[1] side;
qubit[1] mirror;
qubit[1] reg_lap;

// Global phase
rz(3.181595320736574) shift[0];
rz(3.181595320736574) shift[0];

// Weight each shift d by r^|d|, with |r| = 1
ry(1.5707963267948966) shift[0];
ry(1.5707963267948966) shift[1];
ry(1.5707963267948966) side[0];
p(0.7953988301841437) side[0];
p(0.7953988301841437) shift[0];
p(1.5907976603682872) shift[1];
ry(1.5707963267948966) reg_lap[0];
p(-3.101589986443012) reg_lap[0];
ry(1.5707963267948966) mirror[0];
p(2.3461938234056494) mirror[0];

// Number the rows in the direction of travel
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
rccx shift[0], data[1], shift[1];
cx shift[1], shift[0];
cx shift[0], data[1];
rccx side[0], data[0], shift[0];
cx shift[0], side[0];
cx side[0], data[0];
cx reg_lap[0], mirror[0];

// Number the rows as before
cx mirror[0], data[1];
cx mirror[0], data[0];
p(-2.3461938234056494) mirror[0];
ry(-1.5707963267948966) mirror[0];
ry(-1.5707963267948966) reg_lap[0];

// Add the shifts up
ry(-1.5707963267948966) side[0];
ry(-1.5707963267948966) shift[1];
ry(-1.5707963267948966) shift[0];
