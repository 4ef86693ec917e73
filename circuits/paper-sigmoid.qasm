OPENQASM 3.0;
include "stdgates.inc";

// Target: sigmoid(x) on 2^6 points of [-4, 4).
// Method: paper; 8 pieces of degree 1, 7-bit coefficients; error checked at all 64 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.255871 times the target, within epsilon = 0.01.
//
// register     qubits  success  holds
// data         0-5              the grid index k, lowest bit first
// power        6       0        i, the power of x
// coefficient  7-13    0        the size of the coefficient
// carry        14-16   0        scratch space, returned to 0
// control      17-20   0        picks a bit of the sum
// work         21      1        its 1 state carries the amplitude
// flag         22      0        its 0 state carries the amplitude
//
// Made by: qaa polyeval -n 6 --function sigmoid --domain -4 4 --epsilon 0.01 --method paper

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 6, "domain": [-4.0, 4.0], "function": "sigmoid",
// qaa: "state": false}, "method": "paper", "acts_as": "operator", "data": [0, 1, 2, 3, 4, 5], "postselect": {"6": 0,
// qaa: "7": 0, "8": 0, "9": 0, "10": 0, "11": 0, "12": 0, "13": 0, "14": 0, "15": 0, "16": 0, "17": 0,
// qaa: "18": 0, "19": 0, "20": 0, "21": 1, "22": 0}, "scale": 0.25587133567456, "epsilon": 0.01}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[6] data;
qubit[1] power;
qubit[7] coefficient;
qubit[3] carry;
qubit[4] control;
qubit[1] work;
qubit[1] flag;

// Eq. 8: a uniform superposition of the powers 0 to 1
ry(1.5707963267948966) power[0];

// Eq. 9: load the coefficient of this piece and power
x data[5];
x data[4];
rccx data[5], data[4], carry[2];
x data[4];
x data[3];
rccx carry[2], data[3], carry[1];
x data[3];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[0], coefficient[2];
cx carry[1], carry[0];
cx carry[0], coefficient[1];
rccx carry[1], power[0], carry[0];
cx carry[2], carry[1];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[0], coefficient[1];
cx carry[0], coefficient[3];
cx carry[1], carry[0];
cx carry[0], coefficient[2];
rccx carry[1], power[0], carry[0];
rccx carry[2], data[3], carry[1];
cx data[5], carry[2];
x data[3];
rccx carry[2], data[3], carry[1];
x data[3];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[0], coefficient[0];
cx carry[0], coefficient[3];
cx carry[0], coefficient[4];
cx carry[1], carry[0];
cx carry[0], coefficient[0];
cx carry[0], coefficient[3];
rccx carry[1], power[0], carry[0];
cx carry[2], carry[1];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[0], coefficient[1];
cx carry[0], coefficient[4];
cx carry[0], coefficient[5];
cx carry[1], carry[0];
cx carry[0], coefficient[0];
cx carry[0], coefficient[1];
cx carry[0], coefficient[2];
cx carry[0], coefficient[3];
rccx carry[1], power[0], carry[0];
rccx carry[2], data[3], carry[1];
rccx data[5], data[4], carry[2];
x data[5];
x data[4];
rccx data[5], data[4], carry[2];
x data[3];
rccx carry[2], data[3], carry[1];
x data[3];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[0], coefficient[0];
cx carry[0], coefficient[4];
cx carry[0], coefficient[6];
cx carry[1], carry[0];
cx carry[0], coefficient[4];
rccx carry[1], power[0], carry[0];
cx carry[2], carry[1];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[0], coefficient[1];
cx carry[0], coefficient[3];
cx carry[0], coefficient[5];
cx carry[0], coefficient[6];
cx carry[1], carry[0];
cx carry[0], coefficient[1];
cx carry[0], coefficient[3];
rccx carry[1], power[0], carry[0];
rccx carry[2], data[3], carry[1];
cx data[5], carry[2];
x data[3];
rccx carry[2], data[3], carry[1];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[0], coefficient[3];
cx carry[0], coefficient[4];
cx carry[0], coefficient[5];
cx carry[0], coefficient[6];
cx carry[1], carry[0];
cx carry[0], coefficient[0];
cx carry[0], coefficient[2];
rccx carry[1], power[0], carry[0];
cx carry[2], carry[1];
x power[0];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[1];
cx carry[0], coefficient[2];
cx carry[0], coefficient[3];
cx carry[0], coefficient[4];
cx carry[0], coefficient[5];
cx carry[0], coefficient[6];
cx carry[1], carry[0];
cx carry[0], coefficient[1];

// Put the controls in uniform superposition
h control[0];
h control[1];
h control[2];
h control[3];

// Fig. 3, part I: one term for each bit
x control[0];
x control[3];
ccx coefficient[6], data[0], work[0];
rccx control[0], control[3], data[0];
ccx coefficient[6], data[0], work[0];
rccx control[0], control[3], data[0];
x control[0];
x control[1];
ccx coefficient[5], data[1], work[0];
rccx control[3], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[3], data[0], data[1];
ccx coefficient[5], data[1], work[0];
rccx control[3], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[3], data[0], data[1];
x control[1];
x control[2];
ccx coefficient[4], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx coefficient[4], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
x control[3];

// Fig. 3, part II: one term for each bit
x control[0];
x control[1];
ry(-0.5235987755982989) work[0];
h work[0];
ccx coefficient[3], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx coefficient[3], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
h work[0];
ry(0.2709185204562203) work[0];
x control[0];
h work[0];
ccx coefficient[2], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx coefficient[2], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
h work[0];
ry(0.12735242397401325) work[0];
x control[1];
x control[0];
h work[0];
ccx coefficient[1], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx coefficient[1], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
h work[0];
ry(0.06278706937157401) work[0];
x control[0];
h work[0];
ccx coefficient[0], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
ccx coefficient[0], data[2], work[0];
rccx control[3], data[1], data[2];
rccx control[2], data[0], data[1];
rccx control[0], control[1], data[0];
rccx control[2], data[0], data[1];
rccx control[3], data[1], data[2];
h work[0];
ry(0.06254076179649139) work[0];
x control[2];

// Add the terms up
h control[3];
h control[2];
h control[1];
h control[0];

// Unload the coefficient
cx carry[0], coefficient[1];
cx carry[1], carry[0];
cx carry[0], coefficient[6];
cx carry[0], coefficient[5];
cx carry[0], coefficient[4];
cx carry[0], coefficient[3];
cx carry[0], coefficient[2];
cx carry[0], coefficient[1];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[2], carry[1];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[2];
cx carry[0], coefficient[0];
cx carry[1], carry[0];
cx carry[0], coefficient[6];
cx carry[0], coefficient[5];
cx carry[0], coefficient[4];
cx carry[0], coefficient[3];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
rccx carry[2], data[3], carry[1];
x data[3];
cx data[5], carry[2];
rccx carry[2], data[3], carry[1];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[3];
cx carry[0], coefficient[1];
cx carry[1], carry[0];
cx carry[0], coefficient[6];
cx carry[0], coefficient[5];
cx carry[0], coefficient[3];
cx carry[0], coefficient[1];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[2], carry[1];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[4];
cx carry[1], carry[0];
cx carry[0], coefficient[6];
cx carry[0], coefficient[4];
cx carry[0], coefficient[0];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
x data[3];
rccx carry[2], data[3], carry[1];
x data[3];
rccx data[5], data[4], carry[2];
x data[4];
x data[5];
rccx data[5], data[4], carry[2];
rccx carry[2], data[3], carry[1];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[3];
cx carry[0], coefficient[2];
cx carry[0], coefficient[1];
cx carry[0], coefficient[0];
cx carry[1], carry[0];
cx carry[0], coefficient[5];
cx carry[0], coefficient[4];
cx carry[0], coefficient[1];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[2], carry[1];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[3];
cx carry[0], coefficient[0];
cx carry[1], carry[0];
cx carry[0], coefficient[4];
cx carry[0], coefficient[3];
cx carry[0], coefficient[0];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
x data[3];
rccx carry[2], data[3], carry[1];
x data[3];
cx data[5], carry[2];
rccx carry[2], data[3], carry[1];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[2];
cx carry[1], carry[0];
cx carry[0], coefficient[3];
cx carry[0], coefficient[1];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
cx carry[2], carry[1];
rccx carry[1], power[0], carry[0];
cx carry[0], coefficient[1];
cx carry[1], carry[0];
cx carry[0], coefficient[2];
x power[0];
rccx carry[1], power[0], carry[0];
x power[0];
x data[3];
rccx carry[2], data[3], carry[1];
x data[3];
x data[4];
rccx data[5], data[4], carry[2];
x data[4];
x data[5];

// Eq. 10: one more factor of x, when the power is 1 or more
x data[2];

// Put their weighted sum on the flag
h flag[0];
crz(3.5342917352885173) power[0], flag[0];
cx data[2], flag[0];
rz(-0.6024348182798268) flag[0];
cx power[0], flag[0];
rz(0.6024348182798268) flag[0];
cx power[0], flag[0];
cx data[1], flag[0];
rz(-0.06544984694978728) flag[0];
cx power[0], flag[0];
rz(0.06544984694978728) flag[0];
cx power[0], flag[0];
cx data[2], flag[0];
crz(0.6903899936184253) power[0], flag[0];
cx data[0], flag[0];
crz(0.09500816977902293) power[0], flag[0];
cx data[2], flag[0];
rz(-0.06544984694978734) flag[0];
cx power[0], flag[0];
rz(0.06544984694978734) flag[0];
cx power[0], flag[0];
cx data[1], flag[0];
rz(-0.0520636512180469) flag[0];
cx power[0], flag[0];
rz(0.0520636512180469) flag[0];
cx power[0], flag[0];
cx data[2], flag[0];
crz(0.39269908169872414) power[0], flag[0];
h flag[0];
x data[2];

// Eq. 12: add the powers up
ry(-1.5707963267948966) power[0];
