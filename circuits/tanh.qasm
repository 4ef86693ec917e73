OPENQASM 3.0;
include "stdgates.inc";

// Target: tanh(x) on 2^12 points of [-4, 4).
// Method: fourier; 4 cosines on each of 4 pieces, using the top 12 bits of the input; error
// checked at all 4,096 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.745941 times the target, within epsilon = 0.0001.
//
// register  qubits  success  holds
// data      0-11             the grid index k, lowest bit first
// term      12-13   0        which cosine, in differences of adjacent bits
// sign      14      0        the sign of the frequency
// level     15      0        scales down pieces of smaller norm
//
// Made by: qaa polyeval -n 12 --function tanh --domain -4 4 --epsilon 0.0001

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 12, "domain": [-4.0, 4.0], "function": "tanh",
// qaa: "state": false}, "method": "fourier", "acts_as": "operator", "data": [0, 1, 2, 3, 4, 5, 6,
// qaa: 7, 8, 9, 10, 11], "postselect": {"12": 0, "13": 0, "14": 0, "15": 0}, "scale": 0.7459410603902398,
// qaa: "epsilon": 0.0001}

qubit[12] data;
qubit[2] term;
qubit[1] sign;
qubit[1] level;

// Even out the norms of the pieces
h level[0];
rz(0.09339817365013253) level[0];
cx data[10], level[0];
rz(0.011189762873146259) level[0];
cx data[11], level[0];
rz(0.06750637458429096) level[0];
cx data[10], level[0];
rz(-0.014702036192695327) level[0];
h level[0];

// Give each cosine its weight and its phase
ry(1.5667878601184002) term[1];
cx data[10], term[1];
ry(-0.23053906824917214) term[1];
cx data[11], term[1];
ry(0.004230904486745957) term[1];
cx data[10], term[1];
ry(-0.5788049121941302) term[1];
ry(1.5700220304529933) term[0];
cx term[1], term[0];
ry(0.0004409232378761452) term[0];
cx data[10], term[0];
ry(-0.19313871443448877) term[0];
cx term[1], term[0];
ry(0.10167002078799028) term[0];
cx data[11], term[0];
ry(0.0005277927004281036) term[0];
cx term[1], term[0];
ry(-0.00031188099230256006) term[0];
cx data[10], term[0];
ry(-1.0272584859543943) term[0];
cx term[1], term[0];
ry(-0.35373760858168624) term[0];
h sign[0];
rz(0.388473317157973) sign[0];
cx term[0], sign[0];
rz(-0.2091500883365347) sign[0];
cx term[1], sign[0];
rz(1.6855318850898082) sign[0];
cx term[0], sign[0];
rz(0.29672672846432335) sign[0];
cx data[10], sign[0];
rz(0.7902857426238399) sign[0];
cx term[0], sign[0];
rz(-0.7906906257397304) sign[0];
cx term[1], sign[0];
rz(0.7858097810306341) sign[0];
cx term[0], sign[0];
rz(-0.7813866936204632) sign[0];
cx data[11], sign[0];
rz(0.7009326155125444) sign[0];
cx term[0], sign[0];
rz(-0.6695590208862991) sign[0];
cx term[1], sign[0];
rz(0.1470477088638001) sign[0];
cx term[0], sign[0];
rz(0.633552271856159) sign[0];
cx data[10], sign[0];
rz(2.351668903785904) sign[0];
cx term[0], sign[0];
rz(0.7918593639305311) sign[0];
cx term[1], sign[0];
rz(-0.7862882640053425) sign[0];
cx term[0], sign[0];
rz(0.7806272706696928) sign[0];

// Turn by the frequency times x
cx sign[0], data[0];
rz(0.003687453817032791) data[0];
cx term[0], data[0];
rz(-0.0009218634542581978) data[0];
cx term[1], data[0];
rz(-0.0018437269085163955) data[0];
cx sign[0], data[1];
rz(0.007374907634065582) data[1];
cx term[0], data[1];
rz(-0.0018437269085163955) data[1];
cx term[1], data[1];
rz(-0.003687453817032791) data[1];
cx sign[0], data[2];
rz(0.014749815268131164) data[2];
cx term[0], data[2];
rz(-0.003687453817032791) data[2];
cx term[1], data[2];
rz(-0.007374907634065582) data[2];
cx sign[0], data[3];
rz(0.02949963053626233) data[3];
cx term[0], data[3];
rz(-0.007374907634065582) data[3];
cx term[1], data[3];
rz(-0.014749815268131164) data[3];
cx sign[0], data[4];
rz(0.05899926107252466) data[4];
cx term[0], data[4];
rz(-0.014749815268131164) data[4];
cx term[1], data[4];
rz(-0.02949963053626233) data[4];
cx sign[0], data[5];
rz(0.11799852214504931) data[5];
cx term[0], data[5];
rz(-0.02949963053626233) data[5];
cx term[1], data[5];
rz(-0.05899926107252466) data[5];
cx sign[0], data[6];
rz(0.23599704429009863) data[6];
cx term[0], data[6];
rz(-0.05899926107252466) data[6];
cx term[1], data[6];
rz(-0.11799852214504931) data[6];
cx sign[0], data[7];
rz(0.47199408858019726) data[7];
cx term[0], data[7];
rz(-0.11799852214504931) data[7];
cx term[1], data[7];
rz(-0.23599704429009863) data[7];
cx sign[0], data[8];
rz(0.9439881771603945) data[8];
cx term[0], data[8];
rz(-0.23599704429009863) data[8];
cx term[1], data[8];
rz(-0.47199408858019726) data[8];
cx sign[0], data[9];
rz(1.887976354320789) data[9];
cx term[0], data[9];
rz(-0.47199408858019726) data[9];
cx term[1], data[9];
rz(-0.9439881771603945) data[9];
cx term[0], sign[0];
cx term[1], sign[0];
cx sign[0], data[0];
cx sign[0], data[1];
cx sign[0], data[2];
cx sign[0], data[3];
cx sign[0], data[4];
cx sign[0], data[5];
cx sign[0], data[6];
cx sign[0], data[7];
cx sign[0], data[8];
cx sign[0], data[9];

// Add the cosines up
h sign[0];
ry(0.35373760858168624) term[0];
cx term[1], term[0];
ry(1.0272584859543943) term[0];
cx data[10], term[0];
ry(0.00031188099230256006) term[0];
cx term[1], term[0];
ry(-0.0005277927004281036) term[0];
cx data[11], term[0];
ry(-0.10167002078799028) term[0];
cx term[1], term[0];
ry(0.19313871443448877) term[0];
cx data[10], term[0];
ry(-0.0004409232378761452) term[0];
cx term[1], term[0];
ry(-1.5700220304529933) term[0];
ry(0.5788049121941302) term[1];
cx data[10], term[1];
ry(-0.004230904486745957) term[1];
cx data[11], term[1];
ry(0.23053906824917214) term[1];
cx data[10], term[1];
ry(-1.5667878601184002) term[1];
