OPENQASM 3.0;

// Target: the inverse of tridiag(-1, 4, -1) of size 15.
// Method: kernel; 32 shifts.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-3              the row, counted from 1
// shift     4-7     0        k, with weight r^k
// side      8       0        adds 1 to k, with weights 1 : r
// mirror    9       0        extends the rows to an odd ring
// carry     10-11   0        scratch space, returned to 0
//
// Made by: qaa toeplitz -n 4 -y 2 --method kernel --dialect braket --measure --uncompute measure
// ANDs are undone by measurement. Every outcome leaves the same state.

// qaa: {"format": 1, "problem": {"kind": "toeplitz", "n": 4, "diagonal": 4.0, "off_diagonal": -1.0,
// qaa: "boundary": "dirichlet"}, "method": "kernel", "acts_as": "operator", "data": [0, 1, 2, 3],
// qaa: "postselect": {"4": 0, "5": 0, "6": 0, "7": 0, "8": 0, "9": 0, "10": 0, "11": 0}, "scale": 2.000000001412112,
// qaa: "epsilon": 1e-06, "spare_epsilon": 9.992803771803369e-07}

qubit[12] q;
bit[16] c;

// Global phase
rz(5.497787143782138) q[4];
rz(5.497787143782138) q[4];

// Weight each shift d by r^|d|, with |r| = 0.267949
ry(0.9553166181245092) q[4];
ry(0.5235987755982988) q[5];
ry(0.14334756890536532) q[6];
ry(0.010309460973030055) q[7];
ry(0.9553166181245092) q[8];

// Lay the rows on a ring, reflected if the shift is backward
x q[9];
h q[9];
x q[0];
x q[1];
x q[2];
x q[3];
h q[10];
rz(0.7853981633974483) q[10];
cnot q[0], q[10];
rz(5.497787143782138) q[10];
cnot q[9], q[10];
rz(0.7853981633974483) q[10];
cnot q[0], q[10];
rz(5.497787143782138) q[10];
h q[10];
h q[11];
rz(0.7853981633974483) q[11];
cnot q[1], q[11];
rz(5.497787143782138) q[11];
cnot q[10], q[11];
rz(0.7853981633974483) q[11];
cnot q[1], q[11];
rz(5.497787143782138) q[11];
h q[11];
h q[3];
cnot q[2], q[3];
rz(5.497787143782138) q[3];
cnot q[11], q[3];
rz(0.7853981633974483) q[3];
cnot q[2], q[3];
rz(5.497787143782138) q[3];
cnot q[11], q[3];
rz(0.7853981633974483) q[2];
rz(0.7853981633974483) q[3];
h q[3];
cnot q[11], q[2];
rz(5.497787143782138) q[11];
rz(5.497787143782138) q[2];
h q[11];
c[12] = measure q[11];
reset q[11];
h q[1];
if (c[12] == 1) cnot q[10], q[1];
h q[1];
cnot q[10], q[1];
rz(4.71238898038469) q[10];
h q[10];
c[13] = measure q[10];
reset q[10];
h q[0];
if (c[13] == 1) cnot q[9], q[0];
h q[0];
cnot q[9], q[0];
x q[0];
x q[1];
x q[2];
x q[3];
cnot q[8], q[9];
cnot q[9], q[0];
cnot q[9], q[1];
cnot q[9], q[2];
cnot q[9], q[3];

// Shift
cnot q[4], q[0];
cnot q[4], q[8];
h q[4];
rz(0.7853981633974483) q[4];
cnot q[0], q[4];
rz(5.497787143782138) q[4];
cnot q[8], q[4];
rz(0.7853981633974483) q[4];
cnot q[0], q[4];
rz(5.497787143782138) q[4];
h q[4];
cnot q[5], q[1];
cnot q[5], q[4];
h q[5];
rz(0.7853981633974483) q[5];
cnot q[1], q[5];
rz(5.497787143782138) q[5];
cnot q[4], q[5];
rz(0.7853981633974483) q[5];
cnot q[1], q[5];
rz(5.497787143782138) q[5];
h q[5];
cnot q[6], q[2];
cnot q[6], q[5];
h q[6];
rz(0.7853981633974483) q[6];
cnot q[2], q[6];
rz(5.497787143782138) q[6];
cnot q[5], q[6];
rz(0.7853981633974483) q[6];
cnot q[2], q[6];
rz(5.497787143782138) q[6];
h q[6];
cnot q[7], q[3];
cnot q[7], q[6];
h q[7];
rz(0.7853981633974483) q[7];
cnot q[3], q[7];
rz(5.497787143782138) q[7];
cnot q[6], q[7];
rz(0.7853981633974483) q[7];
cnot q[3], q[7];
rz(5.497787143782138) q[7];
h q[7];
cnot q[7], q[9];
h q[7];
rz(0.7853981633974483) q[7];
cnot q[3], q[7];
rz(5.497787143782138) q[7];
cnot q[6], q[7];
rz(0.7853981633974483) q[7];
cnot q[3], q[7];
rz(5.497787143782138) q[7];
h q[7];
cnot q[7], q[6];
cnot q[6], q[3];
h q[6];
rz(0.7853981633974483) q[6];
cnot q[2], q[6];
rz(5.497787143782138) q[6];
cnot q[5], q[6];
rz(0.7853981633974483) q[6];
cnot q[2], q[6];
rz(5.497787143782138) q[6];
h q[6];
cnot q[6], q[5];
cnot q[5], q[2];
h q[5];
rz(0.7853981633974483) q[5];
cnot q[1], q[5];
rz(5.497787143782138) q[5];
cnot q[4], q[5];
rz(0.7853981633974483) q[5];
cnot q[1], q[5];
rz(5.497787143782138) q[5];
h q[5];
cnot q[5], q[4];
cnot q[4], q[1];
h q[4];
rz(0.7853981633974483) q[4];
cnot q[0], q[4];
rz(5.497787143782138) q[4];
cnot q[8], q[4];
rz(0.7853981633974483) q[4];
cnot q[0], q[4];
rz(5.497787143782138) q[4];
h q[4];
cnot q[4], q[8];
cnot q[8], q[0];

// Take the rows off the ring
cnot q[9], q[3];
cnot q[9], q[2];
cnot q[9], q[1];
cnot q[9], q[0];
cnot q[8], q[9];
x q[3];
x q[2];
x q[1];
x q[0];
cnot q[9], q[0];
h q[10];
rz(0.7853981633974483) q[10];
cnot q[0], q[10];
rz(5.497787143782138) q[10];
cnot q[9], q[10];
rz(0.7853981633974483) q[10];
cnot q[0], q[10];
rz(5.497787143782138) q[10];
h q[10];
cnot q[10], q[1];
h q[11];
rz(0.7853981633974483) q[11];
cnot q[1], q[11];
rz(5.497787143782138) q[11];
cnot q[10], q[11];
rz(0.7853981633974483) q[11];
cnot q[1], q[11];
rz(5.497787143782138) q[11];
h q[11];
cnot q[11], q[2];
h q[3];
cnot q[2], q[3];
rz(5.497787143782138) q[3];
cnot q[11], q[3];
rz(0.7853981633974483) q[3];
cnot q[2], q[3];
rz(5.497787143782138) q[3];
cnot q[11], q[3];
rz(0.7853981633974483) q[2];
rz(0.7853981633974483) q[3];
h q[3];
cnot q[11], q[2];
rz(0.7853981633974483) q[11];
rz(5.497787143782138) q[2];
cnot q[11], q[2];
rz(4.71238898038469) q[11];
h q[11];
c[14] = measure q[11];
reset q[11];
h q[1];
if (c[14] == 1) cnot q[10], q[1];
h q[1];
rz(4.71238898038469) q[10];
h q[10];
c[15] = measure q[10];
reset q[10];
h q[0];
if (c[15] == 1) cnot q[9], q[0];
h q[0];
x q[3];
x q[2];
x q[1];
x q[0];
h q[9];
x q[9];

// Add the shifts up
ry(5.327868689055077) q[8];
ry(6.272875846206556) q[7];
ry(6.139837738274221) q[6];
ry(5.759586531581287) q[5];
ry(5.327868689055077) q[4];

c[0] = measure q[0];
c[1] = measure q[1];
c[2] = measure q[2];
c[3] = measure q[3];
c[4] = measure q[4];
c[5] = measure q[5];
c[6] = measure q[6];
c[7] = measure q[7];
c[8] = measure q[8];
c[9] = measure q[9];
c[10] = measure q[10];
c[11] = measure q[11];
