OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of the cubic interpolation of 9 samples on 2^6 points of [0, 4).
// Method: mps; gates fitted to a matrix product state.
// Every qubit starts in 0.
// On success the amplitudes are 0.102421 times the target, within epsilon = 0.001.
//
// register  qubits  success  holds
// data      0-5              the index, lowest bit first
//
// Made by: qaa polyeval -n 6 --samples FILE --interpolation cubic --state --epsilon 0.001

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 6, "domain": [0.0, 4.0], "samples": [[0.0,
// qaa: 0.0], [0.5, 0.02], [1.0, 0.11], [1.5, 0.42], [2.0, 0.95], [2.5, 1.48], [3.0, 1.79], [3.5,
// qaa: 1.93], [4.0, 1.98]], "interpolation": "cubic", "state": true}, "method": "mps", "acts_as": "state",
// qaa: "data": [0, 1, 2, 3, 4, 5], "postselect": {}, "scale": 0.10242080455559377, "epsilon": 0.001}

qubit[6] data;

// Prepare the state
ry(-0.03585887783858851) data[5];
ry(1.6676361995390223) data[4];
ry(-2.1666380493036805) data[0];
cx data[5], data[0];
ry(0.6105826524971967) data[0];
ry(0.1093112606047621) data[5];
cx data[4], data[0];
ry(-3.119604731899771) data[0];
ry(1.1097200005474983) data[4];
cx data[5], data[4];
ry(0.35008728009983947) data[4];
ry(0.1290405653756413) data[5];
ry(1.723587363793691) data[1];
cx data[4], data[1];
ry(3.073634262471489) data[1];
ry(-2.853411990424227) data[4];
cx data[5], data[1];
ry(-0.03915753864434266) data[1];
ry(0.9916311675113962) data[5];
cx data[5], data[1];
ry(-3.1214526179907947) data[1];
ry(0.3160368510689211) data[5];
ry(1.6973973595362133) data[2];
cx data[4], data[2];
ry(0.30018598980590727) data[2];
ry(-0.5855367148878727) data[4];
cx data[5], data[2];
ry(-0.04096799351332083) data[2];
ry(1.956693115365222) data[5];
cx data[4], data[2];
ry(0.04107578355391945) data[2];
ry(0.9014494904941424) data[4];
cx data[5], data[2];
ry(0.016133221647731393) data[2];
ry(-1.6965958003812953) data[5];
ry(-0.052017098805135095) data[3];
cx data[4], data[3];
ry(2.3749248670841854) data[3];
ry(1.6832968296633708) data[4];
cx data[5], data[4];
ry(0.18353811348427926) data[4];
ry(0.8722531612618224) data[5];
cx data[5], data[3];
ry(-3.0863203176100327) data[3];
ry(0.8972534762340696) data[5];
cx data[5], data[4];
ry(-2.1513220660576775) data[4];
ry(0.7575312947050149) data[5];
cx data[5], data[3];
ry(1.1611270984208442) data[3];
ry(1.6653608216796518) data[5];
cx data[4], data[3];
ry(2.2402927116764295) data[3];
ry(-1.4075964368167695) data[4];
