OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = periodic tridiag(-1, 4, -1) of size 8 and b =
// cos(2*pi*x).
// Method: table; 8 terms.
// Every qubit starts in 0.
// On success the amplitudes are 1.01103 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the row, counted from 0
// flag      3       0        its 0 state carries 1/lambda
//
// Made by: qaa toeplitz -n 3 -y 2 --boundary periodic --rhs-function 'cos(2*pi*x)'

// qaa: {"format": 1, "problem": {"kind": "solve", "n": 3, "diagonal": 4.0, "off_diagonal": -1.0, "boundary": "periodic",
// qaa: "rhs_function": "cos(2*pi*x)"}, "method": "table", "acts_as": "state", "data": [0, 1, 2], "postselect": {"3": 0},
// qaa: "scale": 1.01103295066984, "epsilon": 1e-06}

qubit[3] data;
qubit[1] flag;

// Prepare the right-hand side
ry(1.6166115602601712) data[2];
ry(1.5895462524565551) data[1];
cx data[2], data[1];
ry(-0.7939868952797362) data[1];
ry(1.053808643145995) data[0];
cx data[1], data[0];
ry(3.526872897231324) data[0];
cx data[2], data[0];
ry(-1.6366500467985825) data[0];
cx data[1], data[0];
ry(-1.6366500467985816) data[0];

// Fourier transform, to the basis of eigenvectors
h data[2];
cx data[1], data[2];
rz(-0.7853981633974483) data[2];
cx data[1], data[2];
rz(0.7853981633974483) data[2];
rz(0.7853981633974483) data[1];
h data[1];
cx data[0], data[1];
rz(-0.7853981633974483) data[1];
cx data[0], data[1];
cx data[0], data[2];
rz(-0.39269908169872414) data[2];
cx data[0], data[2];
rz(0.7853981633974483) data[1];
rz(0.39269908169872414) data[2];
rz(1.1780972450961724) data[0];
h data[0];

// Rotate the flag by a tabulated angle
h flag[0];
rz(1.7708141573606795) flag[0];
cx data[2], flag[0];
rz(-0.10813689749369432) flag[0];
cx data[1], flag[0];
rz(-0.21585892126310513) flag[0];
cx data[2], flag[0];
rz(-0.21585892126310513) flag[0];
cx data[0], flag[0];
rz(-0.5606994686471475) flag[0];
cx data[2], flag[0];
rz(-0.054780240023239946) flag[0];
cx data[1], flag[0];
rz(-0.3077398543351937) flag[0];
cx data[2], flag[0];
rz(-0.3077398543351937) flag[0];
h flag[0];

// Fourier transform back
h data[0];
rz(-1.1780972450961724) data[0];
rz(-0.39269908169872414) data[2];
rz(-0.7853981633974483) data[1];
cx data[0], data[2];
rz(0.39269908169872414) data[2];
cx data[0], data[2];
cx data[0], data[1];
rz(0.7853981633974483) data[1];
cx data[0], data[1];
h data[1];
rz(-0.7853981633974483) data[1];
rz(-0.7853981633974483) data[2];
cx data[1], data[2];
rz(0.7853981633974483) data[2];
cx data[1], data[2];
h data[2];
