OPENQASM 3.0;
include "stdgates.inc";

// Target: a polynomial of degree 1 on 2^2 points of [0, 1).
// Method: paper; 1 piece of degree 1, 1-bit coefficients; error checked at all 4 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.125 times the target, within epsilon = 0.05.
//
// register     qubits  success  holds
// data         0-1              the grid index k, lowest bit first
// power        2       0        i, the power of x
// coefficient  3       0        the size of the coefficient
// negative     4       0        its sign
// control      5       0        picks a bit of the sum
// work         6       1        its 1 state carries the amplitude
// flag         7       0        its 0 state carries the amplitude
//
// Made by: qaa polyeval -n 2 --coeffs 1,-2 --epsilon 0.05 --method paper

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 2, "domain": [0.0, 1.0], "coeffs": [1.0,
// qaa: -2.0], "state": false}, "method": "paper", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0,
// qaa: "3": 0, "4": 0, "5": 0, "6": 1, "7": 0}, "scale": 0.125, "epsilon": 0.05}

qubit[2] data;
qubit[1] power;
qubit[1] coefficient;
qubit[1] negative;
qubit[1] control;
qubit[1] work;
qubit[1] flag;

// Eq. 8: a uniform superposition of the powers 0 to 1
ry(1.5707963267948966) power[0];

// Eq. 9: load the coefficient of this piece and power
cx power[0], coefficient[0];
cx power[0], negative[0];
z negative[0];

// Put the controls in uniform superposition
h control[0];

// Fig. 3, part II: one term for each bit
ry(-0.5235987755982989) work[0];
h work[0];
ccx control[0], coefficient[0], work[0];
h work[0];
ry(0.5235987755982989) work[0];

// Add the terms up
h control[0];

// Unload the coefficient
cx power[0], negative[0];
cx power[0], coefficient[0];

// Eq. 10: one more factor of x, when the power is 1 or more
x data[1];

// Put their weighted sum on the flag
h flag[0];
crz(3.9269908169872414) power[0], flag[0];
cx data[1], flag[0];
rz(-0.6544984694978737) flag[0];
cx power[0], flag[0];
rz(0.6544984694978737) flag[0];
cx power[0], flag[0];
cx data[0], flag[0];
rz(-0.13089969389957462) flag[0];
cx power[0], flag[0];
rz(0.13089969389957462) flag[0];
cx power[0], flag[0];
cx data[1], flag[0];
crz(0.7853981633974483) power[0], flag[0];
h flag[0];
x data[1];

// Eq. 12: add the powers up
ry(-1.5707963267948966) power[0];
