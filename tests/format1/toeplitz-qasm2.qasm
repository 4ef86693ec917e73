OPENQASM 2.0;
include "qelib1.inc";

// Target: the inverse of tridiag(-1, -4, -1) of size 3.
// Method: kernel; 16 shifts, exact.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the row, counted from 1
// shift     2-4     0        k, with weight r^k
// side      5       0        turns k into -k-1, with weights 1 : r
// mirror    6       0        extends the rows to an odd ring
//
// Made by: qaa toeplitz -n 2 -y -2 --method kernel --dialect qasm2 --measure

// qaa: {"format": 1, "problem": {"kind": "toeplitz", "n": 2, "diagonal": -4.0, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet"}, "method": "kernel", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0,
// qaa: "3": 0, "4": 0, "5": 0, "6": 0}, "scale": 2.0, "epsilon": 1e-06}

qreg q[7];
creg c[7];

// Global phase
rz(5.497787143782138) q[2];
rz(5.497787143782138) q[2];

// Global phase

// Weight each shift d by r^|d|, with |r| = 0.267949
ry(0.9553166181245092) q[2];
ry(0.5235987755982988) q[3];
ry(0.14334756890536532) q[4];
ry(0.9553166181245092) q[5];
rz(3.141592653589793) q[2];
rz(3.141592653589793) q[5];

// Lay the rows on a ring, reflected if the shift is backward
x q[6];
h q[6];
x q[0];
x q[1];
h q[1];
cx q[0], q[1];
rz(5.497787143782138) q[1];
cx q[6], q[1];
rz(0.7853981633974483) q[1];
cx q[0], q[1];
rz(5.497787143782138) q[1];
cx q[6], q[1];
rz(0.7853981633974483) q[0];
rz(0.7853981633974483) q[1];
h q[1];
cx q[6], q[0];
rz(0.7853981633974483) q[6];
rz(5.497787143782138) q[0];
x q[0];
x q[1];
cx q[5], q[6];
cx q[6], q[0];
cx q[6], q[1];

// Shift
cx q[2], q[0];
cx q[2], q[5];
h q[2];
rz(0.7853981633974483) q[2];
cx q[0], q[2];
rz(5.497787143782138) q[2];
cx q[5], q[2];
rz(0.7853981633974483) q[2];
cx q[0], q[2];
rz(5.497787143782138) q[2];
h q[2];
cx q[3], q[1];
cx q[3], q[2];
h q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
cx q[2], q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
h q[3];
cx q[3], q[6];
cx q[4], q[6];
h q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
cx q[2], q[3];
rz(0.7853981633974483) q[3];
cx q[1], q[3];
rz(5.497787143782138) q[3];
h q[3];
cx q[3], q[2];
cx q[2], q[1];
h q[2];
rz(0.7853981633974483) q[2];
cx q[0], q[2];
rz(5.497787143782138) q[2];
cx q[5], q[2];
rz(0.7853981633974483) q[2];
cx q[0], q[2];
rz(5.497787143782138) q[2];
h q[2];
cx q[2], q[5];
cx q[5], q[0];

// Take the rows off the ring
cx q[6], q[1];
cx q[6], q[0];
cx q[5], q[6];
x q[1];
x q[0];
cx q[6], q[0];
h q[1];
cx q[0], q[1];
rz(5.497787143782138) q[1];
cx q[6], q[1];
rz(0.7853981633974483) q[1];
cx q[0], q[1];
rz(5.497787143782138) q[1];
cx q[6], q[1];
rz(0.7853981633974483) q[0];
rz(0.7853981633974483) q[1];
h q[1];
cx q[6], q[0];
rz(0.7853981633974483) q[6];
rz(5.497787143782138) q[0];
cx q[6], q[0];
x q[1];
x q[0];
h q[6];
x q[6];

// Add the shifts up
ry(5.327868689055077) q[5];
ry(6.139837738274221) q[4];
ry(5.759586531581287) q[3];
ry(5.327868689055077) q[2];

measure q[0] -> c[0];
measure q[1] -> c[1];
measure q[2] -> c[2];
measure q[3] -> c[3];
measure q[4] -> c[4];
measure q[5] -> c[5];
measure q[6] -> c[6];
