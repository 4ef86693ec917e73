OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of 2 by 3 given values.
// Method: gradient.
// Every qubit starts in 0.
// On success the amplitudes are 0.0680414 times the target, within epsilon = 0.1.
//
// register  qubits  success  holds
// data      0-2              the index, lowest bit first
// value     3-8     0        the value at the index
// negative  9       0        its sign
// carry     10-11   0        scratch space, returned to 0
// coin      12      0        picks a bit by its weight
// flag      13      0        its 0 state carries the amplitude
//
// Made by: qaa stateprep --values FILE --epsilon 0.1 --flatten --method gradient

// qaa: {"format": 1, "problem": {"kind": "approximate-values", "shape": [2, 3], "n": 6, "error": 0.1,
// qaa: "values": [1.0, 2.0, 3.0, 4.0, 5.0, -6.0]}, "method": "gradient", "acts_as": "state", "data": [0,
// qaa: 1, 2], "postselect": {"3": 0, "4": 0, "5": 0, "6": 0, "7": 0, "8": 0, "9": 0, "10": 0, "11": 0,
// qaa: "12": 0, "13": 0}, "scale": 0.06804138174397717, "epsilon": 0.1, "spare_epsilon": 0.052380952380952334}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[3] data;
qubit[6] value;
qubit[1] negative;
qubit[2] carry;
qubit[1] coin;
qubit[1] flag;

// Take every index at once
ry(1.2309594173407747) data[2];
ry(1.5707963267948966) data[0];
x data[2];
ry(-0.7853981633974483) data[1];
cz data[2], data[1];
ry(0.7853981633974483) data[1];

// Look the value up
x data[1];
rccx data[2], data[1], carry[1];
x data[1];
x data[0];
rccx carry[1], data[0], carry[0];
x data[0];
cx carry[0], value[1];
cx carry[0], value[3];
cx carry[1], carry[0];
cx carry[0], value[0];
cx carry[0], value[2];
cx carry[0], value[4];
rccx carry[1], data[0], carry[0];
cx data[2], carry[1];
x data[0];
rccx carry[1], data[0], carry[0];
x data[0];
cx carry[0], value[5];
cx carry[1], carry[0];
cx carry[0], value[1];
cx carry[0], value[3];
cx carry[0], value[5];
rccx carry[1], data[0], carry[0];
rccx data[2], data[1], carry[1];
x data[2];
x data[1];
rccx data[2], data[1], carry[1];
x data[0];
rccx carry[1], data[0], carry[0];
cx carry[0], value[2];
cx carry[0], value[4];
cx carry[0], value[5];
cx carry[1], carry[0];
cx carry[0], value[0];
cx carry[0], value[1];
cx carry[0], value[2];
cx carry[0], value[3];
cx carry[0], value[4];
cx carry[0], value[5];
cx carry[0], negative[0];
z negative[0];

// Give each bit its weight
ry(0.679673818908244) coin[0];

// Move the chosen bits to the roots of their trees
cx value[5], value[2];
rccx coin[0], value[2], value[5];
cx value[4], value[1];
rccx coin[0], value[1], value[4];
cx value[3], value[0];
rccx coin[0], value[0], value[3];

// Put their weighted sum on the flag
h flag[0];
rz(1.9215046599791823) flag[0];
cx value[5], flag[0];
rz(0.7820828364030852) flag[0];
cx value[4], flag[0];
rz(-0.15183235465839545) flag[0];
cx value[5], flag[0];
rz(0.44648994296055583) flag[0];
cx value[3], flag[0];
rz(-0.09088848127876165) flag[0];
cx value[5], flag[0];
rz(0.0859825944126485) flag[0];
cx value[4], flag[0];
rz(-0.1079874972471287) flag[0];
cx value[5], flag[0];
rz(0.25624095301860694) flag[0];
h flag[0];

// Undo the trees, and add over the choices
rccx coin[0], value[0], value[3];
cx value[3], value[0];
rccx coin[0], value[1], value[4];
cx value[4], value[1];
rccx coin[0], value[2], value[5];
cx value[5], value[2];
ry(-0.679673818908244) coin[0];

// Unload the value
cx carry[0], negative[0];
cx carry[0], value[5];
cx carry[0], value[4];
cx carry[0], value[3];
cx carry[0], value[2];
cx carry[0], value[1];
cx carry[0], value[0];
cx carry[1], carry[0];
cx carry[0], value[5];
cx carry[0], value[4];
cx carry[0], value[2];
rccx carry[1], data[0], carry[0];
x data[0];
rccx data[2], data[1], carry[1];
x data[1];
x data[2];
rccx data[2], data[1], carry[1];
rccx carry[1], data[0], carry[0];
cx carry[0], value[5];
cx carry[0], value[3];
cx carry[0], value[1];
cx carry[1], carry[0];
cx carry[0], value[5];
x data[0];
rccx carry[1], data[0], carry[0];
x data[0];
cx data[2], carry[1];
rccx carry[1], data[0], carry[0];
cx carry[0], value[4];
cx carry[0], value[2];
cx carry[0], value[0];
cx carry[1], carry[0];
cx carry[0], value[3];
cx carry[0], value[1];
x data[0];
rccx carry[1], data[0], carry[0];
x data[0];
x data[1];
rccx data[2], data[1], carry[1];
x data[1];
x data[2];
