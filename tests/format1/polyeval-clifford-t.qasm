OPENQASM 3.0;
include "stdgates.inc";

// Target: a polynomial of degree 1 on 2^2 points of [0, 1).
// Method: table; 4 terms; error checked at all 4 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-1              the grid index k, lowest bit first
// flag      2       0        its 0 state carries the function
//
// Made by: qaa polyeval -n 2 --coeffs 0.5,-1 --epsilon 0.01 --method table --dialect clifford-t

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 2, "domain": [0.0, 1.0], "coeffs": [0.5,
// qaa: -1.0], "state": false}, "method": "table", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0},
// qaa: "scale": 2.0, "epsilon": 0.01}

gphase(1.1102230246251565e-16);
qubit[3] q;

// Rotate the flag by a tabulated angle
h q[2];
s q[2];
t q[2];
cx q[0], q[2];
tdg q[2];
cx q[1], q[2];
sdg q[2];
sdg q[2];
sdg q[2];
x q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
tdg q[2];
h q[2];
tdg q[2];
h q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
sdg q[2];
tdg q[2];
h q[2];
sdg q[2];
cx q[0], q[2];
sdg q[2];
s q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
h q[2];
t q[2];
h q[2];
t q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
s q[2];
h q[2];
t q[2];
h q[2];
t q[2];
s q[2];
h q[2];
x q[2];
s q[2];
s q[2];
s q[2];
h q[2];
