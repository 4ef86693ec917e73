OPENQASM 2.0;
include "qelib1.inc";

// Target: x/2^2 on each basis state in two's complement.
// Method: gradient.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-2              the data, lowest bit first
// flag      3       0        its 0 state carries the amplitude
//
// Made by: qaa stateprep -n 3 --signed --dialect qasm2

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 3, "signed": true, "complex": false}, "method": "gradient",
// qaa: "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 1.0, "epsilon": 0.0}

qreg q[4];

// Put their weighted sum on the flag
h q[3];
rz(3.5342917352885173) q[3];
cx q[2], q[3];
rz(5.078315670619933) q[3];
cx q[1], q[3];
rz(6.152285613280012) q[3];
cx q[2], q[3];
rz(0.6903899936184253) q[3];
cx q[0], q[3];
rz(0.09500816977902293) q[3];
cx q[2], q[3];
rz(6.152285613280012) q[3];
cx q[1], q[3];
rz(6.179058004743492) q[3];
cx q[2], q[3];
rz(0.39269908169872414) q[3];
h q[3];
