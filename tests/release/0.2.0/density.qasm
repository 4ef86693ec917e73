OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of sqrt(p/sum(p)), with p from x+y on 2^2 by 2^2 points of [0, 1) by [0, 1).
// Method: mps; dense synthesis.
// Every qubit starts in 0.
// On success the amplitudes are 1 times the target, within epsilon = 0.001.
//
// register  qubits  success  holds
// data      0-3              the index, lowest bit first
//
// Made by: qaa polyeval -n 2,2 --function x+y --density --epsilon 0.001

// qaa: {"format": 1, "problem": {"kind": "density", "roots": {"kind": "function", "n": [2, 2], "domain": [[0.0,
// qaa: 1.0], [0.0, 1.0]], "grid": "left", "function": "x+y", "root": true, "state": true}}, "method": "mps",
// qaa: "acts_as": "state", "data": [0, 1, 2, 3], "postselect": {}, "scale": 1.0, "epsilon": 0.001,
// qaa: "spare_epsilon": 0.0009173319357066751}

qubit[4] data;

// Global phase
rz(3.141592653589793) data[0];
rz(3.141592653589793) data[0];

// Prepare the state
ry(0.41771093614649024) data[1];
ry(1.5654268712246229) data[0];
cx data[1], data[0];
ry(-1.5817305245655837) data[0];
ry(-0.14443223118213022) data[1];
cx data[0], data[2];
cx data[1], data[3];
ry(-2.0630887594197183) data[3];
ry(-2.069868864623255) data[2];
cx data[3], data[2];
ry(-0.6741758621389341) data[2];
ry(1.6170860179236493) data[3];
cx data[3], data[2];
ry(2.7353962941404686) data[2];
ry(-0.49337152836308523) data[3];
ry(2.063088759419725) data[1];
ry(1.0717237889665383) data[0];
cx data[1], data[0];
ry(2.467416791450859) data[0];
ry(1.6170860179236457) data[1];
cx data[1], data[0];
ry(2.73539629414047) data[0];
ry(-0.4933715283630842) data[1];
