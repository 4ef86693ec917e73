OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = tridiag(-1, 2, -1) of size 3 and b = x^2.
// Method: poisson; exact.
// Every qubit starts in 0.
// On success the amplitudes are 0.808122 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the row, counted from 1
// mirror    2       0        extends the rows to an odd ring
// factor    3-4     0        each leaves a cosine on its 0 state
//
// Made by: qaa toeplitz -n 2 -y 1 --rhs-function 'x^2' --method poisson

// qaa: {"format": 1, "problem": {"kind": "solve", "n": 2, "diagonal": 2.0, "off_diagonal": -1.0, "boundary": "dirichlet",
// qaa: "rhs_function": "x^2"}, "method": "poisson", "acts_as": "state", "data": [0, 1], "postselect": {"2": 0,
// qaa: "3": 0, "4": 0}, "scale": 0.8081220356417685, "epsilon": 1e-06}

qubit[2] data;
qubit[1] mirror;
qubit[2] factor;

// Prepare the right-hand side
ry(2.9392169680226963) data[1];
ry(1.9890206563741255) data[0];
cx data[1], data[0];
ry(1.1525719972156676) data[0];

// Sine transform, to the basis of eigenvectors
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

// Count the trailing zeros of j
x mirror[0];
x data[1];
x data[0];
cx data[1], data[0];
cx mirror[0], data[1];

// Multiply the cosines
h factor[0];
rz(-0.13089969389957468) factor[0];
cx mirror[0], factor[0];
rz(3.2724923474893677) factor[0];
cx mirror[0], factor[0];
cx data[1], factor[0];
rz(0.7853981633974483) factor[0];
cx data[0], factor[0];
rz(1.5707963267948966) factor[0];
h factor[0];
h factor[1];
rz(0.916297857297023) factor[1];
cx mirror[0], factor[1];
rz(2.2252947962927703) factor[1];
cx mirror[0], factor[1];
cx data[1], factor[1];
rz(0.7853981633974483) factor[1];
cx data[0], factor[1];
rz(1.5707963267948966) factor[1];
h factor[1];
cx mirror[0], data[1];
cx data[1], data[0];
x data[0];
x data[1];
x mirror[0];

// Sine transform back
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
