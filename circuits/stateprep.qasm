OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^8 on each basis state.
// Method: gradient.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.00392 times the target, exactly.
//
// register  qubits  success  holds
// data      0-7              the data, lowest bit first
// coin      8       0        picks a bit by its weight
// flag      9       0        its 0 state carries the amplitude
//
// Made by: qaa stateprep -n 8

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 8, "signed": false, "complex": false},
// qaa: "method": "gradient", "acts_as": "operator", "data": [0, 1, 2, 3, 4, 5, 6, 7], "postselect": {"8": 0,
// qaa: "9": 0}, "scale": 1.003921568627451, "epsilon": 0.0}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[8] data;
qubit[1] coin;
qubit[1] flag;

// Give each bit its weight
ry(0.4899573262537283) coin[0];

// Move the chosen bits to the roots of their trees
cx data[7], data[3];
rccx coin[0], data[3], data[7];
cx data[6], data[2];
rccx coin[0], data[2], data[6];
cx data[5], data[1];
rccx coin[0], data[1], data[5];
cx data[4], data[0];
rccx coin[0], data[0], data[4];

// Put their weighted sum on the flag
h flag[0];
rz(1.9643740692181058) flag[0];
cx data[7], flag[0];
rz(0.7000660013064121) flag[0];
cx data[6], flag[0];
rz(-0.11077316928654093) flag[0];
cx data[7], flag[0];
rz(0.3870229230465677) flag[0];
cx data[5], flag[0];
rz(-0.05882469141391264) flag[0];
cx data[7], flag[0];
rz(0.05410171609253586) flag[0];
cx data[6], flag[0];
rz(-0.07373394564894967) flag[0];
cx data[7], flag[0];
rz(0.21264360186534986) flag[0];
cx data[4], flag[0];
rz(-0.03294356697470385) flag[0];
cx data[7], flag[0];
rz(0.03169173058031663) flag[0];
cx data[6], flag[0];
rz(-0.0287894121604875) flag[0];
cx data[7], flag[0];
rz(0.0295861570697927) flag[0];
cx data[5], flag[0];
rz(-0.040438504056867636) flag[0];
cx data[7], flag[0];
rz(0.03804777654231592) flag[0];
cx data[6], flag[0];
rz(-0.04807445288174683) flag[0];
cx data[7], flag[0];
rz(0.11763642029160593) flag[0];
h flag[0];

// Undo the trees, and add over the choices
rccx coin[0], data[0], data[4];
cx data[4], data[0];
rccx coin[0], data[1], data[5];
cx data[5], data[1];
rccx coin[0], data[2], data[6];
cx data[6], data[2];
rccx coin[0], data[3], data[7];
cx data[7], data[3];
ry(-0.4899573262537283) coin[0];
