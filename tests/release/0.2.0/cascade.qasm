OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^3 on each basis state in two's complement.
// Method: cascade.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-3              the data, lowest bit first
// link      4-7     0        a chain that gives each bit its weight
//
// Made by: qaa stateprep -n 4 --signed --method cascade

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 4, "signed": true, "complex": false}, "method": "cascade",
// qaa: "acts_as": "operator", "data": [0, 1, 2, 3], "postselect": {"4": 0, "5": 0, "6": 0, "7": 0},
// qaa: "scale": 1.0, "epsilon": 0.0}

qubit[4] data;
qubit[4] link;

// Give each bit its weight and a sign, and add the terms up
z data[3];
h link[0];
h link[1];
t link[1];
cx link[0], link[1];
tdg link[1];
h link[1];
h link[2];
t link[2];
cx link[1], link[2];
tdg link[2];
h link[2];
h link[3];
t link[3];
cx link[2], link[3];
tdg link[3];
h link[3];
z link[0];
cz data[3], link[0];
cz data[2], link[0];
cz data[2], link[1];
cz data[1], link[1];
cz data[1], link[2];
cz data[0], link[3];
h link[3];
t link[3];
cx link[2], link[3];
tdg link[3];
h link[3];
h link[2];
t link[2];
cx link[1], link[2];
tdg link[2];
h link[2];
h link[1];
t link[1];
cx link[0], link[1];
tdg link[1];
h link[1];
h link[0];
