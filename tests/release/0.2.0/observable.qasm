OPENQASM 3.0;
include "stdgates.inc";

// Target: x-0.3 on 2^3 points of [0, 1).
// Method: fourier; 1 cosine on each of 4 pieces, using the top 3 bits of the input; error checked
// at all 8 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.73903 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the grid index k, lowest bit first
// sign      3       0        the sign of the frequency
// level     4       0        scales down pieces of smaller norm
//
// Made by: qaa polyeval -n 3 --function x-0.3 --method fourier

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 3, "domain": [0.0, 1.0], "function": "x-0.3",
// qaa: "state": false}, "method": "fourier", "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0,
// qaa: "4": 0}, "scale": 1.7390265732003352, "epsilon": 1e-06, "spare_epsilon": 9.999999997779553e-07}

qubit[3] data;
qubit[1] sign;
qubit[1] level;

// Even out the norms of the pieces
h level[0];
rz(1.5907560978888673) level[0];
cx data[1], level[0];
rz(0.35137414676428874) level[0];
cx data[2], level[0];
rz(-0.5968371956664582) level[0];
cx data[1], level[0];
rz(0.6425447554581203) level[0];
h level[0];

// Give each cosine its weight and its phase
h sign[0];
rz(1.5416264364855583) sign[0];
cx data[1], sign[0];
rz(0.3723392904430769) sign[0];
cx data[2], sign[0];
rz(0.6320532122952194) sign[0];
cx data[1], sign[0];
rz(2.462437377506944) sign[0];

// Turn by the frequency times x
cx sign[0], data[0];
rz(0.6829549246934332) data[0];
cx sign[0], data[0];

// Add the cosines up
h sign[0];
