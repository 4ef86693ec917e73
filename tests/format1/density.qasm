OPENQASM 3.0;
include "stdgates.inc";

// Target: the state sqrt(p/sum(p)), where p is lognormal(x,0,0.5) on 2^3 points of [0, 4).
// Method: table.
// Every qubit starts in 0.
// On success the amplitudes are 1 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the index, lowest bit first
//
// Made by: qaa polyeval -n 3 --function 'lognormal(x,0,0.5)' --domain 0 4 --density

// qaa: {"format": 1, "problem": {"kind": "density", "roots": {"kind": "function", "n": [3], "domain": [[0.0,
// qaa: 4.0]], "grid": "left", "function": "lognormal(x,0,0.5)", "root": true, "state": true}}, "method": "table",
// qaa: "acts_as": "state", "data": [0, 1, 2], "postselect": {}, "scale": 1.0, "epsilon": 1e-06, "spare_epsilon": 1e-06}

qubit[3] data;

// Prepare the values
ry(0.7095571668086579) data[2];
ry(2.1390775256677452) data[1];
cx data[2], data[1];
ry(-0.2442530593624842) data[1];
ry(2.093773326198259) data[0];
cx data[1], data[0];
ry(0.48953629485061007) data[0];
cx data[2], data[0];
ry(0.4754390922732888) data[0];
cx data[1], data[0];
ry(0.08284394026763481) data[0];
