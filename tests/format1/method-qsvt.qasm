OPENQASM 3.0;
include "stdgates.inc";

// Target: the inverse of the band (-1.3, 3, -0.7) at offsets -1, 0, 1 on 4 rows.
// Method: qsvt; degree 7.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.40362 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-1              the data, lowest bit first
// flag      2       0        its 0 state carries the singular value
// signal    3       0        carries the polynomial's phase factors
//
// Made by: qaa toeplitz -n 2 --diagonals -1.3,3,-0.7 --epsilon 0.01 --method qsvt

// qaa: {"format": 1, "problem": {"kind": "general-matrix-function", "matrix": {"kind": "band", "size": 4,
// qaa: "periodic": false, "offsets": [-1, 0, 1], "entries": [-1.3, 3.0, -0.7]}, "function": "inverse"},
// qaa: "method": "qsvt", "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0, "3": 0}, "scale": 1.403620588170364,
// qaa: "epsilon": 0.01, "spare_epsilon": 0.0052974999999321135}

qubit[2] data;
qubit[1] flag;
qubit[1] signal;

// A polynomial of the operand, from 7 runs of it and of its inverse
h signal[0];
rz(-6.713507382738211) signal[0];
ry(-3.066924614988916) data[0];
ry(-3.103617446709036) data[1];
cx data[0], data[1];
ry(-1.5215490663808051) data[0];
ry(-1.108156819839169) data[1];
cx data[0], data[1];
ry(-0.013810907806200977) data[1];
ry(-3.072206984735753) data[0];
h flag[0];
rz(-1.668516456917836) flag[0];
cx data[0], flag[0];
rz(-0.4529545598838757) flag[0];
cx data[1], flag[0];
rz(-0.20992698577393176) flag[0];
cx data[0], flag[0];
rz(-3.951787304603943) flag[0];
h flag[0];
x flag[0];
cx flag[0], signal[0];
rz(-3.679602804237991) signal[0];
cx flag[0], signal[0];
x flag[0];
h flag[0];
rz(3.951787304603943) flag[0];
cx data[0], flag[0];
rz(0.20992698577393176) flag[0];
cx data[1], flag[0];
rz(0.4529545598838757) flag[0];
cx data[0], flag[0];
rz(1.668516456917836) flag[0];
h flag[0];
x flag[0];
rz(-3.141592653589793) signal[0];
cx flag[0], signal[0];
rz(-2.5494335078021715) signal[0];
cx flag[0], signal[0];
x flag[0];
h flag[0];
rz(-1.668516456917836) flag[0];
cx data[0], flag[0];
rz(-0.4529545598838757) flag[0];
cx data[1], flag[0];
rz(-0.20992698577393176) flag[0];
cx data[0], flag[0];
rz(-3.951787304603943) flag[0];
h flag[0];
x flag[0];
rz(-3.141592653589793) signal[0];
cx flag[0], signal[0];
rz(-3.9333829810125547) signal[0];
cx flag[0], signal[0];
x flag[0];
h flag[0];
rz(3.951787304603943) flag[0];
cx data[0], flag[0];
rz(0.20992698577393176) flag[0];
cx data[1], flag[0];
rz(0.4529545598838757) flag[0];
cx data[0], flag[0];
rz(1.668516456917836) flag[0];
h flag[0];
x flag[0];
rz(-3.141592653589793) signal[0];
cx flag[0], signal[0];
rz(-3.9333829810125556) signal[0];
cx flag[0], signal[0];
x flag[0];
h flag[0];
rz(-1.668516456917836) flag[0];
cx data[0], flag[0];
rz(-0.4529545598838757) flag[0];
cx data[1], flag[0];
rz(-0.20992698577393176) flag[0];
cx data[0], flag[0];
rz(-3.951787304603943) flag[0];
h flag[0];
x flag[0];
rz(-3.141592653589793) signal[0];
cx flag[0], signal[0];
rz(-2.5494335078021715) signal[0];
cx flag[0], signal[0];
x flag[0];
h flag[0];
rz(3.951787304603943) flag[0];
cx data[0], flag[0];
rz(0.20992698577393176) flag[0];
cx data[1], flag[0];
rz(0.4529545598838757) flag[0];
cx data[0], flag[0];
rz(1.668516456917836) flag[0];
h flag[0];
x flag[0];
rz(-3.141592653589793) signal[0];
cx flag[0], signal[0];
rz(-3.679602804237991) signal[0];
cx flag[0], signal[0];
x flag[0];
h flag[0];
rz(-1.668516456917836) flag[0];
cx data[0], flag[0];
rz(-0.4529545598838757) flag[0];
cx data[1], flag[0];
rz(-0.20992698577393176) flag[0];
cx data[0], flag[0];
rz(-3.951787304603943) flag[0];
h flag[0];
ry(-3.072206984735752) data[0];
ry(-0.013810907806201854) data[1];
cx data[0], data[1];
ry(-1.108156819839169) data[1];
ry(1.5215490663808056) data[0];
cx data[0], data[1];
ry(0.0379752068807583) data[1];
ry(0.07466803860087713) data[0];
rz(-0.43032207555862395) signal[0];
h signal[0];
