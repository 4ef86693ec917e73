OPENQASM 3.0;
include "stdgates.inc";

// Target: x*y + x on 2^2 by 2^2 points of [0, 1) by [0, 1).
// Method: parts; a product of 2 factors, using table; error bounded by those of the factors.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.761905 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-3              the grid indices, x first and lowest bit first
// flag      4-5     0        its 0 state carries the function
//
// Made by: qaa polyeval -n 2,2 --function 'x*y + x' --method parts

// qaa: {"format": 1, "problem": {"kind": "function", "n": [2, 2], "domain": [[0.0, 1.0], [0.0,
// qaa: 1.0]], "grid": "left", "function": "x*y + x", "state": false}, "method": "parts", "acts_as": "operator",
// qaa: "data": [0, 1, 2, 3], "postselect": {"4": 0, "5": 0}, "scale": 0.7619047619047619, "epsilon": 1e-06,
// qaa: "spare_epsilon": 9.999999998542832e-07}

qubit[4] data;
qubit[2] flag;

// Rotate the flag by a tabulated angle
h flag[0];
rz(1.8214122073518009) flag[0];
cx data[0], flag[0];
rz(0.5904527900110261) flag[0];
cx data[1], flag[0];
rz(-0.25061588055690426) flag[0];
cx data[0], flag[0];
rz(0.9803435367838704) flag[0];
h flag[0];

// Rotate the flag by a tabulated angle
h flag[1];
rz(1.1394218235760971) flag[1];
cx data[2], flag[1];
rz(0.3642284502657358) flag[1];
cx data[3], flag[1];
rz(-0.17687107569141003) flag[1];
cx data[2], flag[1];
rz(0.5983222976189513) flag[1];
h flag[1];
