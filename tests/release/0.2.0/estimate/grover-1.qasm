OPENQASM 2.0;
include "qelib1.inc";

// Amplitude estimation of the length. Grover steps: 1.
// Run it for 43 shots, and save the counts as grover-1.json.

// The source has a further global phase of -0.7853981633974483, which is left out
qreg q[5];
creg c[1];
x q[0];
x q[1];
x q[2];
h q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
cx q[0], q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
h q[3];
rz(1.5707963267948966) q[3];
rz(1.5707963267948966) q[2];
cx q[3], q[2];
rz(4.71238898038469) q[2];
cx q[3], q[2];
h q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
cx q[0], q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
h q[3];
x q[2];
x q[1];
x q[0];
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
