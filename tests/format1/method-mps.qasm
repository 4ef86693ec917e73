OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of tanh(x) on 2^4 points of [0, 1).
// Method: mps; gates fitted to a matrix product state.
// Every qubit starts in 0.
// On success the amplitudes are 0.532411 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-3              the index, lowest bit first
//
// Made by: qaa polyeval -n 4 --function tanh --state --method mps

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 4, "domain": [0.0, 1.0], "function": "tanh",
// qaa: "state": true}, "method": "mps", "acts_as": "state", "data": [0, 1, 2, 3], "postselect": {},
// qaa: "scale": 0.5324112725818445, "epsilon": 1e-06, "spare_epsilon": 1e-06}

qubit[4] data;

// Global phase
rz(3.141592653589793) data[0];
rz(3.141592653589793) data[0];

// Prepare the state
ry(0.3717042422208202) data[1];
ry(1.5709316403211258) data[0];
cx data[1], data[0];
ry(-1.5702203917998878) data[0];
ry(-0.21620170340815661) data[1];
cx data[0], data[2];
cx data[1], data[3];
ry(-2.5560273717281294) data[3];
ry(-2.10416273245347) data[2];
cx data[3], data[2];
ry(-0.4155089877370567) data[2];
ry(1.1532448784625706) data[3];
cx data[3], data[2];
ry(-2.932015440539455) data[2];
ry(-0.08041477738332631) data[3];
ry(3.0379197976793204) data[1];
ry(1.1043088904749108) data[0];
cx data[1], data[0];
ry(2.680823266720715) data[0];
ry(1.4900552685668271) data[1];
cx data[1], data[0];
ry(-3.1063550218531377) data[0];
ry(-0.011053599681944467) data[1];
