OPENQASM 3.0;

// Target: tanh(x) on 2^4 points of [-2, 2).
// Method: fourier; 8 pieces of 1 cosine, on the top 4 bits; error checked at all 16 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.02324 times the target, within epsilon = 0.001.
//
// register  qubits  success  holds
// data      0-3              the grid index k, lowest bit first
// sign      4       0        the sign of the frequency
// level     5       0        scales down pieces of smaller norm
//
// Made by: qaa polyeval -n 4 --function tanh --domain -2 2 --epsilon 0.001 --method fourier --dialect braket

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 4, "domain": [-2.0, 2.0], "function": "tanh",
// qaa: "state": false}, "method": "fourier", "acts_as": "operator", "data": [0, 1, 2, 3], "postselect": {"4": 0,
// qaa: "5": 0}, "scale": 1.0232431123846615, "epsilon": 0.001}

qubit[6] q;

// Global phase
rz(3.141592653589793) q[4];
rz(3.141592653589793) q[4];

// Even out the norms of the pieces
h q[5];
rz(0.6279587270522663) q[5];
cnot q[1], q[5];
rz(6.209111630329741) q[5];
cnot q[2], q[5];
rz(6.0298754252409905) q[5];
cnot q[1], q[5];
rz(6.148620678725722) q[5];
cnot q[3], q[5];
rz(0.002491464687630923) q[5];
cnot q[1], q[5];
rz(0.060027017640793684) q[5];
cnot q[2], q[5];
rz(0.061960193259441625) q[5];
cnot q[1], q[5];
rz(0.04153186422209554) q[5];
h q[5];

// Give each cosine its weight and its phase
h q[4];
rz(1.8885315640226361) q[4];
cnot q[1], q[4];
rz(6.262405395226231) q[4];
cnot q[2], q[4];
rz(6.1044163937195) q[4];
cnot q[1], q[4];
rz(6.200533102897345) q[4];
cnot q[3], q[4];
rz(0.8111706362424482) q[4];
cnot q[1], q[4];
rz(6.257126902176238) q[4];
cnot q[2], q[4];
rz(0.37907686927528844) q[4];
cnot q[1], q[4];
rz(3.330473421324446) q[4];

// Turn by the frequency times x
cnot q[4], q[0];
rz(0.2517301805761052) q[0];
cnot q[4], q[0];

// Add the cosines up
h q[4];
