OPENQASM 3.0;
include "stdgates.inc";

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
// Made by: qaa polyeval -n 4 --function tanh --domain -2 2 --epsilon 0.001 --method fourier

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 4, "domain": [-2.0, 2.0], "function": "tanh",
// qaa: "state": false}, "method": "fourier", "acts_as": "operator", "data": [0, 1, 2, 3], "postselect": {"4": 0,
// qaa: "5": 0}, "scale": 1.0232431123846615, "epsilon": 0.001}

qubit[4] data;
qubit[1] sign;
qubit[1] level;

// Even out the norms of the pieces
h level[0];
rz(0.6279587270522663) level[0];
cx data[1], level[0];
rz(-0.07407367684984459) level[0];
cx data[2], level[0];
rz(-0.25330988193859605) level[0];
cx data[1], level[0];
rz(-0.13456462845386388) level[0];
cx data[3], level[0];
rz(0.002491464687630923) level[0];
cx data[1], level[0];
rz(0.060027017640793684) level[0];
cx data[2], level[0];
rz(0.061960193259441625) level[0];
cx data[1], level[0];
rz(0.04153186422209554) level[0];
h level[0];

// Give each cosine its weight and its phase
h sign[0];
rz(1.8885315640226361) sign[0];
cx data[1], sign[0];
rz(-0.020779911953355545) sign[0];
cx data[2], sign[0];
rz(-0.178768913460086) sign[0];
cx data[1], sign[0];
rz(-0.0826522042822409) sign[0];
cx data[3], sign[0];
rz(0.8111706362424482) sign[0];
cx data[1], sign[0];
rz(-0.026058405003348495) sign[0];
cx data[2], sign[0];
rz(0.37907686927528844) sign[0];
cx data[1], sign[0];
rz(3.330473421324446) sign[0];

// Turn by the frequency times x
cx sign[0], data[0];
rz(0.2517301805761052) data[0];
cx sign[0], data[0];

// Add the cosines up
h sign[0];
