OPENQASM 3.0;
include "stdgates.inc";

// Target: 1/lambda_j on basis state j, for tridiag(-1, 8, -1) of size 3.
// Method: paper; m = 2.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-1              the eigenvalue's number j, counted from 1
// select    2-3     0        each chooses between the terms of a sum
// work      4-9     0        each leaves a cosine on its 0 state
//
// Made by: qaa toeplitz -n 2 -y 4 --reciprocal --epsilon 0.01 --method paper

// qaa: {"format": 1, "problem": {"kind": "reciprocal", "n": 2, "diagonal": 8.0, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet"}, "method": "paper", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0,
// qaa: "3": 0, "4": 0, "5": 0, "6": 0, "7": 0, "8": 0, "9": 0}, "scale": 2.0, "epsilon": 0.01}

qubit[2] data;
qubit[2] select;
qubit[6] work;

// Fig. 4: multiply by 1 + (cos(theta_j)/y)^1
h select[0];
ry(0.39269908169872414) work[0];
cx data[0], work[0];
ry(-0.39269908169872414) work[0];
cx select[0], work[0];
ry(0.39269908169872414) work[0];
cx data[0], work[0];
ry(-0.39269908169872414) work[0];
cx select[0], work[0];
ry(0.7853981633974483) work[0];
cx data[1], work[0];
ry(-0.7853981633974483) work[0];
cx select[0], work[0];
ry(0.7853981633974483) work[0];
cx data[1], work[0];
ry(-0.7853981633974483) work[0];
cx select[0], work[0];
cry(2.636232143305636) select[0], work[1];
h select[0];

// Fig. 4: multiply by 1 + (cos(theta_j)/y)^2
h select[1];
ry(0.39269908169872414) work[2];
cx data[0], work[2];
ry(-0.39269908169872414) work[2];
cx select[1], work[2];
ry(0.39269908169872414) work[2];
cx data[0], work[2];
ry(-0.39269908169872414) work[2];
cx select[1], work[2];
ry(0.7853981633974483) work[2];
cx data[1], work[2];
ry(-0.7853981633974483) work[2];
cx select[1], work[2];
ry(0.7853981633974483) work[2];
cx data[1], work[2];
ry(-0.7853981633974483) work[2];
cx select[1], work[2];
cry(2.636232143305636) select[1], work[3];
ry(0.39269908169872414) work[4];
cx data[0], work[4];
ry(-0.39269908169872414) work[4];
cx select[1], work[4];
ry(0.39269908169872414) work[4];
cx data[0], work[4];
ry(-0.39269908169872414) work[4];
cx select[1], work[4];
ry(0.7853981633974483) work[4];
cx data[1], work[4];
ry(-0.7853981633974483) work[4];
cx select[1], work[4];
ry(0.7853981633974483) work[4];
cx data[1], work[4];
ry(-0.7853981633974483) work[4];
cx select[1], work[4];
cry(2.636232143305636) select[1], work[5];
h select[1];
