OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of the cubic interpolation of 9 samples on 2^6 points of [0, 4).
// Method: fourier; 2 pieces of 4 cosines, on the top 6 bits; error checked at all 64 grid points.
// Every qubit starts in 0.
// On success the amplitudes are 0.0562682 times the target, within epsilon = 0.001.
//
// register  qubits  success  holds
// data      0-5              the grid index k, lowest bit first
// term      6-7     0        which cosine, in differences of adjacent bits
// sign      8       0        the sign of the frequency
// level     9       0        scales down pieces of smaller norm
//
// Made by: qaa polyeval -n 6 --samples FILE --interpolation cubic --state --epsilon 0.001

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 6, "domain": [0.0, 4.0], "samples": [[0.0,
// qaa: 0.0], [0.5, 0.02], [1.0, 0.11], [1.5, 0.42], [2.0, 0.95], [2.5, 1.48], [3.0, 1.79], [3.5,
// qaa: 1.93], [4.0, 1.98]], "interpolation": "cubic", "state": true}, "method": "fourier", "acts_as": "state",
// qaa: "data": [0, 1, 2, 3, 4, 5], "postselect": {"6": 0, "7": 0, "8": 0, "9": 0}, "scale": 0.05626818491636229,
// qaa: "epsilon": 0.001}

qubit[6] data;
qubit[2] term;
qubit[1] sign;
qubit[1] level;

// Take every grid point at once
h data[0];
h data[1];
h data[2];
h data[3];
h data[4];
h data[5];

// Even out the norms of the pieces
h level[0];
rz(0.9447359979499443) level[0];
cx data[5], level[0];
rz(0.9447359979499443) level[0];
h level[0];

// Give each cosine its weight and its phase
ry(2.018860159801428) term[1];
cx data[5], term[1];
ry(-0.5296821964568686) term[1];
ry(1.7420817433698323) term[0];
cx term[1], term[0];
ry(-0.0529450625893817) term[0];
cx data[5], term[0];
ry(-0.7427239898344834) term[0];
cx term[1], term[0];
ry(-0.5162185100210913) term[0];
h sign[0];
rz(-0.5929144867286494) sign[0];
cx term[0], sign[0];
rz(0.33699193822971907) sign[0];
cx term[1], sign[0];
rz(0.7136172118855704) sign[0];
cx term[0], sign[0];
rz(-0.08129442852049362) sign[0];
cx data[5], sign[0];
rz(0.6611127837570988) sign[0];
cx term[0], sign[0];
rz(1.0991559593778668) sign[0];
cx term[1], sign[0];
rz(-2.6620202168064697) sign[0];
cx term[0], sign[0];
rz(2.1866201865262798) sign[0];

// Turn by the frequency times x
cx sign[0], data[0];
rz(0.1510381083456631) data[0];
cx term[0], data[0];
rz(-0.03775952708641578) data[0];
cx term[1], data[0];
rz(-0.07551905417283156) data[0];
cx sign[0], data[1];
rz(0.3020762166913262) data[1];
cx term[0], data[1];
rz(-0.07551905417283156) data[1];
cx term[1], data[1];
rz(-0.1510381083456631) data[1];
cx sign[0], data[2];
rz(0.6041524333826525) data[2];
cx term[0], data[2];
rz(-0.1510381083456631) data[2];
cx term[1], data[2];
rz(-0.3020762166913262) data[2];
cx sign[0], data[3];
rz(1.208304866765305) data[3];
cx term[0], data[3];
rz(-0.3020762166913262) data[3];
cx term[1], data[3];
rz(-0.6041524333826525) data[3];
cx sign[0], data[4];
rz(2.41660973353061) data[4];
cx term[0], data[4];
rz(-0.6041524333826525) data[4];
cx term[1], data[4];
rz(-1.208304866765305) data[4];
cx term[0], sign[0];
cx term[1], sign[0];
cx sign[0], data[0];
cx sign[0], data[1];
cx sign[0], data[2];
cx sign[0], data[3];
cx sign[0], data[4];

// Add the cosines up
h sign[0];
ry(0.5162185100210913) term[0];
cx term[1], term[0];
ry(0.7427239898344834) term[0];
cx data[5], term[0];
ry(0.0529450625893817) term[0];
cx term[1], term[0];
ry(-1.7420817433698323) term[0];
ry(0.5296821964568686) term[1];
cx data[5], term[1];
ry(-2.018860159801428) term[1];
