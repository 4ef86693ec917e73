OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of sin(3*x) on 2^3 points of [0, 1).
// Method: mps; dense synthesis.
// Every qubit starts in 0.
// On success the amplitudes are 0.489849 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the index, lowest bit first
//
// Made by: qaa polyeval -n 3 --function 'sin(3*x)' --state

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 3, "domain": [0.0, 1.0], "function": "sin(3*x)",
// qaa: "state": true}, "method": "mps", "acts_as": "state", "data": [0, 1, 2], "postselect": {}, "scale": 0.4898486802422878,
// qaa: "epsilon": 1e-06, "spare_epsilon": 1e-06}

qubit[3] data;

// Prepare the state
ry(-0.7879625018499221) data[2];
ry(2.7652432263623656) data[1];
ry(1.1695055903213825) data[0];
cx data[2], data[1];
ry(-3.0149968339377153) data[1];
ry(-1.8380200284354733) data[2];
cx data[2], data[0];
ry(2.998911467218547) data[0];
ry(-2.012290451477942) data[2];
cx data[1], data[0];
ry(3.1088230976960065) data[0];
ry(1.1967493536931342) data[1];
