OPENQASM 3.0;
include "stdgates.inc";

// Target: [[the conjugate of [(re + i*im)/2^1 on each basis state]] * [cos(2*pi*k/5)]] + 0+1j*[a
// function given in Python on 2^2 points of [0, 1)].
// Method: composed.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.354094 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-1              the data, lowest bit first
// select    2       0        each chooses between the terms of a sum
// work      3       0        each leaves a cosine on its 0 state
// flag      4-5     0        its 0 state carries the amplitude

// qaa: {"format": 1, "problem": {"kind": "sum", "terms": [{"weight": 1.0, "problem": {"kind": "product",
// qaa: "factors": [{"kind": "conjugate", "of": {"kind": "stateprep", "n": 1, "signed": false, "complex": true}},
// qaa: {"kind": "cosine", "n": 2, "offset": 0.0, "period": 5}]}}, {"weight": [0.0, 1.0], "problem": {"kind": "polyeval",
// qaa: "n": 2, "domain": [0.0, 1.0], "chebyshev": [[-0.25, 0.75, 1.3646958540123872,
// qaa: 0.6639962404171382, 0.08067043732464506, 0.007637484858505247]], "state": false}}]}, "method": "composed",
// qaa: "acts_as": "operator", "data": [0, 1], "postselect": {"2": 0, "3": 0, "4": 0, "5": 0}, "scale": 0.3540942576177652,
// qaa: "epsilon": 1e-06}

qubit[2] data;
qubit[1] select;
qubit[1] work;
qubit[2] flag;
ry(2.093512095206457) select[0];
x select[0];
ry(0.6283185307179586) work[0];
cx data[0], work[0];
ry(-0.6283185307179586) work[0];
cx select[0], work[0];
ry(0.6283185307179586) work[0];
cx data[0], work[0];
ry(-0.6283185307179586) work[0];
cx select[0], work[0];
ry(1.2566370614359172) work[0];
cx data[1], work[0];
ry(-1.2566370614359172) work[0];
cx select[0], work[0];
ry(1.2566370614359172) work[0];
cx data[1], work[0];
ry(-1.2566370614359172) work[0];
cx select[0], work[0];
h flag[0];
rz(-0.39269908169872414) flag[0];
cx select[0], flag[0];
rz(0.39269908169872414) flag[0];
cx select[0], flag[0];
cx data[0], flag[0];
crz(1.1102230246251565e-16) select[0], flag[0];
cx data[1], flag[0];
rz(-0.39269908169872414) flag[0];
cx select[0], flag[0];
rz(0.39269908169872414) flag[0];
cx select[0], flag[0];
cx data[0], flag[0];
rz(-0.7853981633974483) flag[0];
cx select[0], flag[0];
rz(0.7853981633974483) flag[0];
cx select[0], flag[0];
h flag[0];
cx data[1], flag[0];
rz(-0.5890486225480862) flag[0];
cx select[0], flag[0];
rz(0.5890486225480862) flag[0];
cx select[0], flag[0];
cx data[0], flag[0];
rz(-0.19634954084936207) flag[0];
cx select[0], flag[0];
rz(0.19634954084936207) flag[0];
cx select[0], flag[0];
cx data[1], flag[0];
crz(0.39269908169872414) select[0], flag[0];
cx data[0], flag[0];
crz(1.1780972450961724) select[0], flag[0];
x select[0];
p(1.5707963267948966) select[0];

// Rotate the flag by a tabulated angle
h flag[1];
crz(1.3379868650395559) select[0], flag[1];
cx data[0], flag[1];
crz(0.41888020774596774) select[0], flag[1];
cx data[1], flag[1];
rz(-0.1295821883284052) flag[1];
cx select[0], flag[1];
rz(0.1295821883284052) flag[1];
cx select[0], flag[1];
cx data[0], flag[1];
crz(0.6599422806367778) select[0], flag[1];
h flag[1];
ry(-2.093512095206457) select[0];
