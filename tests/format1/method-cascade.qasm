OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^3 on each basis state.
// Method: cascade.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-2              the data, lowest bit first
// link      3-6     0        a chain that gives each bit its weight
//
// Made by: qaa stateprep -n 3 --method cascade --dialect clifford-t

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 3, "signed": false, "complex": false},
// qaa: "method": "cascade", "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0, "4": 0,
// qaa: "5": 0, "6": 0}, "scale": 1.0, "epsilon": 0.0}

gphase(0.0);
qubit[7] q;

// Give each bit its weight and a sign, and add the terms up
h q[3];
h q[4];
t q[4];
cx q[3], q[4];
tdg q[4];
h q[4];
h q[5];
t q[5];
cx q[4], q[5];
tdg q[5];
h q[5];
h q[6];
t q[6];
cx q[5], q[6];
tdg q[6];
h q[6];
z q[3];
cz q[2], q[3];
cz q[2], q[4];
cz q[1], q[4];
cz q[1], q[5];
cz q[0], q[6];
h q[6];
t q[6];
cx q[5], q[6];
tdg q[6];
h q[6];
h q[5];
t q[5];
cx q[4], q[5];
tdg q[5];
h q[5];
h q[4];
t q[4];
cx q[3], q[4];
tdg q[4];
h q[4];
h q[3];
