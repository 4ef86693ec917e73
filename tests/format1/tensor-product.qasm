OPENQASM 3.0;
include "stdgates.inc";

// Target: the tensor product of [x/2^1 on each basis state], [cos(2*pi*k/5)].
// Method: composed.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, exactly.
//
// register  qubits  success  holds
// data      0-2              the data, lowest bit first
// flag      3       0        its 0 state carries the amplitude
// work      4       0        each leaves a cosine on its 0 state

// qaa: {"format": 1, "problem": {"kind": "tensor-product", "factors": [{"kind": "stateprep", "n": 1,
// qaa: "signed": false, "complex": false}, {"kind": "cosine", "n": 2, "offset": 0.0, "period": 5}]},
// qaa: "method": "composed", "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0, "4": 0},
// qaa: "scale": 2.0, "epsilon": 0.0}

qubit[3] data;
qubit[1] flag;
qubit[1] work;

// Put their weighted sum on the flag
h flag[0];
rz(1.5707963267948966) flag[0];
cx data[0], flag[0];
rz(1.5707963267948966) flag[0];
h flag[0];
cry(2.5132741228718345) data[1], work[0];
cry(5.026548245743669) data[2], work[0];
