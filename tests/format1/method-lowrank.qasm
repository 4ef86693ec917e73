OPENQASM 3.0;
include "stdgates.inc";

// Target: sin(x*y) on 2^3 by 2^3 points of [0, 1) by [0, 1).
// Method: lowrank; ranks 2 by 2, in 2 columns by 2 columns; error checked at all 64 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.41145 times the target, within epsilon = 0.001.
//
// register  qubits  success  holds
// data      0-5              the grid indices, x first and lowest bit first
// term      6-7     0        which function
// sign      8-9     0        of a frequency; or it carries a column
//
// Made by: qaa polyeval -n 3,3 --function 'sin(x*y)' --epsilon 0.001 --method lowrank

// qaa: {"format": 1, "problem": {"kind": "function", "n": [3, 3], "domain": [[0.0, 1.0], [0.0,
// qaa: 1.0]], "grid": "left", "function": "sin(x*y)", "state": false}, "method": "lowrank", "acts_as": "operator",
// qaa: "data": [0, 1, 2, 3, 4, 5], "postselect": {"6": 0, "7": 0, "8": 0, "9": 0}, "scale": 1.4114470870186913,
// qaa: "epsilon": 0.001, "spare_epsilon": 0.0009829965232728268}

qubit[6] data;
qubit[2] term;
qubit[2] sign;

// Load the coefficients
ry(0.20954461681136793) term[1];
ry(3.141592638454352) term[0];
cx term[1], term[0];
ry(-3.1415926361672013) term[0];

// Multiply by the chosen function of each variable
h sign[0];
rz(2.623348850664372) sign[0];
cx data[0], sign[0];
rz(0.28265862065951025) sign[0];
cx data[1], sign[0];
rz(-0.197177455530805) sign[0];
cx data[0], sign[0];
rz(0.44675008614728384) sign[0];
cx data[2], sign[0];
rz(-0.5367821084506734) sign[0];
cx data[0], sign[0];
rz(0.159618531627447) sign[0];
cx data[1], sign[0];
rz(-0.318592959887996) sign[0];
cx data[0], sign[0];
rz(0.6817690883606563) sign[0];
cx term[0], sign[0];
rz(0.11090937291397551) sign[0];
cx data[0], sign[0];
rz(0.22212621301667052) sign[0];
cx data[1], sign[0];
rz(-0.08138411097925835) sign[0];
cx data[0], sign[0];
rz(0.40303167196270373) sign[0];
cx data[2], sign[0];
rz(-0.00039160586809020015) sign[0];
cx data[0], sign[0];
rz(0.11498561618618641) sign[0];
cx data[1], sign[0];
rz(-0.029133656066627822) sign[0];
cx data[0], sign[0];
rz(-0.7401435011655615) sign[0];
h sign[0];
h sign[1];
rz(2.623348850664372) sign[1];
cx data[3], sign[1];
rz(0.2826586206595103) sign[1];
cx data[4], sign[1];
rz(-0.19717745553080496) sign[1];
cx data[3], sign[1];
rz(0.44675008614728384) sign[1];
cx data[5], sign[1];
rz(-0.5367821084506733) sign[1];
cx data[3], sign[1];
rz(0.15961853162744688) sign[1];
cx data[4], sign[1];
rz(-0.318592959887996) sign[1];
cx data[3], sign[1];
rz(0.6817690883606563) sign[1];
cx term[1], sign[1];
rz(0.11090937291397551) sign[1];
cx data[3], sign[1];
rz(0.22212621301667052) sign[1];
cx data[4], sign[1];
rz(-0.08138411097925834) sign[1];
cx data[3], sign[1];
rz(0.40303167196270384) sign[1];
cx data[5], sign[1];
rz(-0.0003916058680901724) sign[1];
cx data[3], sign[1];
rz(0.11498561618618634) sign[1];
cx data[4], sign[1];
rz(-0.029133656066627767) sign[1];
cx data[3], sign[1];
rz(-0.7401435011655615) sign[1];
h sign[1];

// Add the products up
ry(1.513544101161557e-08) term[0];
cx term[1], term[0];
ry(-1.7422592257787528e-08) term[0];
ry(-0.20954461681136793) term[1];
