OPENQASM 2.0;
include "qelib1.inc";

// Amplitude estimation of the length. Grover steps: 0.
// Run it for 49 shots, and save the counts as grover-0.json.

// The source has a further global phase of 1.5707963267948966, which is left out
qreg q[5];
creg c[1];
rz(0.0) q[3];
ry(5.495222805329664) q[2];
ry(2.7652432263623656) q[1];
ry(1.1695055903213825) q[0];
cx q[2], q[1];
ry(3.268188473241871) q[1];
ry(4.445165278744113) q[2];
cx q[2], q[0];
ry(2.998911467218547) q[0];
ry(4.270894855701645) q[2];
cx q[1], q[0];
ry(3.1088230976960065) q[0];
ry(1.1967493536931342) q[1];
h q[4];
rz(3.141592653589793) q[4];
h q[4];

measure q[4] -> c[0];
