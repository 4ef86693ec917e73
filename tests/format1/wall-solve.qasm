OPENQASM 3.0;
include "stdgates.inc";

// Target: the function exp(-x) of tridiag(-1, 2, -1) of size 3, applied to b = 1+x^2, with 1 and 2
// on the walls.
// Method: dense; exact; b and the walls as 6 non-zero entries.
// Every qubit starts in 0.
// On success the amplitudes are 0.352046 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the row, counted from 1
// part      2       0        0 for the walls, and 1 for the rest
// carry     3       0        scratch space, returned to 0
// flag      4       0        its 0 state carries the eigenvalue
//
// Made by: qaa toeplitz -n 2 -y 1 --apply 'exp(-x)' --rhs-function '1+x^2' --wall-values 1 2

// qaa: {"format": 1, "problem": {"kind": "wall-solve", "matrix": {"kind": "grid", "diagonal": 2.0,
// qaa: "axes": [{"n": 2, "off_diagonal": -1.0, "boundary": "dirichlet", "first_row": 1}]}, "function": "apply",
// qaa: "expression": "exp(-x)", "rhs_function": "1+x^2", "wall_values": [1.0, 2.0]}, "method": "dense",
// qaa: "acts_as": "state", "data": [0, 1], "postselect": {"2": 0, "3": 0, "4": 0}, "scale": 0.3520458083286766,
// qaa: "epsilon": 1e-06, "spare_epsilon": 1e-06}

qubit[2] data;
qubit[1] part;
qubit[1] carry;
qubit[1] flag;

// Prepare the right-hand side
ry(2.1384667684917367) data[1];
ry(0.8404515464910792) data[0];
cx data[1], data[0];
ry(-0.8404515464910792) data[0];
ry(1.4752919817016252) part[0];
cx data[1], part[0];
ry(0.03550163693756338) part[0];
cx data[0], part[0];
ry(-2.2154294456211527) part[0];
x data[0];

// Transform to the basis of eigenvectors
ry(-0.7853981633974483) data[1];
ry(-0.6154797086703873) data[0];
cx data[1], data[0];
ry(1.5707963267948968) data[0];
ry(2.0943951023931957) data[1];
cx data[1], data[0];
ry(0.7853981633974483) data[1];
ry(0.6154797086703873) data[0];

// Rotate the flag by a tabulated angle
h flag[0];
crz(1.3252186249194027) part[0], flag[0];
cx data[0], flag[0];
crz(0.1864374868839056) part[0], flag[0];
cx data[0], flag[0];
cx data[1], flag[0];
crz(1.5116561118033085) part[0], flag[0];
h flag[0];

// Transform back
ry(-0.6154797086703873) data[0];
ry(-0.7853981633974483) data[1];
cx data[1], data[0];
ry(-2.0943951023931957) data[1];
ry(-1.5707963267948968) data[0];
cx data[1], data[0];
ry(0.6154797086703873) data[0];
ry(0.7853981633974483) data[1];

// Add the walls' part to the rest
ry(-0.44665144659631245) part[0];
