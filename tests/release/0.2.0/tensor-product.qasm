OPENQASM 3.0;
include "stdgates.inc";

// Target: the tensor product of [x/2^3 on each basis state in two's complement], [exp(-x^2+4*i*x)
// on 2^3 midpoints of (0, 1)].
// Method: composed.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.00391 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-6              the data, lowest bit first
// link      7-10    0        as in the file that it came from
// flag      11      0        as in the file that it came from
//
// Made by: qaa combine 'tensor(A,B)' A=FILE B=FILE

// qaa: {"format": 1, "problem": {"kind": "tensor-product", "factors": [{"kind": "stateprep", "n": 4,
// qaa: "signed": true, "complex": false}, {"kind": "function", "n": [3], "domain": [[0.0, 1.0]], "grid": "midpoint",
// qaa: "function": "exp(-x^2+4*i*x)", "state": false}]}, "method": "composed", "acts_as": "operator",
// qaa: "data": [0, 1, 2, 3, 4, 5, 6], "postselect": {"7": 0, "8": 0, "9": 0, "10": 0, "11": 0}, "scale": 1.0039138893383477,
// qaa: "epsilon": 1e-06, "spare_epsilon": 9.499999998334666e-07}

qubit[7] data;
qubit[4] link;
qubit[1] flag;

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

// Global phase
rz(8.566370614359172) flag[0];

// Apply the polynomial phase
rz(2.0) data[6];
rz(1.0) data[5];
rz(0.5) data[4];

// Rotate the flag by a tabulated angle
h flag[0];
rz(1.2698344549178797) flag[0];
cx data[4], flag[0];
rz(-0.16896208550281017) flag[0];
cx data[5], flag[0];
rz(-0.027664207835323675) flag[0];
cx data[4], flag[0];
rz(-0.32310072094037345) flag[0];
cx data[6], flag[0];
rz(-0.062402648753186435) flag[0];
cx data[4], flag[0];
rz(-0.013112071297924112) flag[0];
cx data[5], flag[0];
rz(-0.038961609199840486) flag[0];
cx data[4], flag[0];
rz(-0.6356311113884213) flag[0];
h flag[0];
