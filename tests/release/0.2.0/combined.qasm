OPENQASM 3.0;
include "stdgates.inc";

// Target: [[the conjugate of [exp(-x^2+4*i*x) on 2^3 midpoints of (0, 1)]] + (0+2j)*[1]] applied
// to [a state of sin(3*x) on 2^3 points of [0, 1)].
// Method: composed.
// Every qubit starts in 0.
// On success the amplitudes are 0.163495 times the target, within epsilon = 1.05e-05.
//
// register  qubits  success  holds
// data      0-2              the data, lowest bit first
// select    3       0        chooses between the terms of a sum
// flag      4       0        as in the file that it came from
//
// Made by: qaa combine '(adjoint(A)+2*i)@b' A=FILE b=FILE

// qaa: {"format": 1, "problem": {"kind": "product", "factors": [{"kind": "sum", "terms": [{"weight": 1.0,
// qaa: "problem": {"kind": "conjugate", "of": {"kind": "function", "n": [3], "domain": [[0.0, 1.0]],
// qaa: "grid": "midpoint", "function": "exp(-x^2+4*i*x)", "state": false}}}, {"weight": [0.0, 2.0],
// qaa: "problem": {"kind": "cosine", "n": 3, "offset": 0.0, "period": 0}}]}, {"kind": "polyeval",
// qaa: "n": 3, "domain": [0.0, 1.0], "function": "sin(3*x)", "state": true}]}, "method": "composed",
// qaa: "acts_as": "state", "data": [0, 1, 2], "postselect": {"3": 0, "4": 0}, "scale": 0.16349536275166857,
// qaa: "epsilon": 1.0515703967935294e-05, "spare_epsilon": 1.0413631629714842e-05}

qubit[3] data;
qubit[1] select;
qubit[1] flag;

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
ry(1.9124740598267593) select[0];
x select[0];
ry(0.7853981633974483) flag[0];
cx select[0], flag[0];
ry(-0.7853981633974483) flag[0];
crz(0.6356311113884213) select[0], flag[0];
ccx select[0], data[2], flag[0];
cx data[2], flag[0];
cx data[0], flag[0];
crz(0.038961609199840486) select[0], flag[0];
cx data[1], flag[0];
crz(0.013112071297924112) select[0], flag[0];
cx data[0], flag[0];
crz(0.062402648753186435) select[0], flag[0];
cx data[2], flag[0];
crz(0.32310072094037345) select[0], flag[0];
cx data[0], flag[0];
crz(0.027664207835323675) select[0], flag[0];
cx data[1], flag[0];
crz(0.16896208550281017) select[0], flag[0];
cx data[0], flag[0];
rz(-0.6349172274589399) flag[0];
cx select[0], flag[0];
rz(0.6349172274589399) flag[0];
cx select[0], flag[0];
ry(0.7853981633974483) flag[0];
cx select[0], flag[0];
ry(-0.7853981633974483) flag[0];
rz(-0.25) data[0];
cx select[0], data[0];
rz(0.25) data[0];
cx select[0], data[0];
rz(-0.5) data[1];
cx select[0], data[1];
rz(0.5) data[1];
cx select[0], data[1];
rz(-1.0) data[2];
cx select[0], data[2];
rz(1.0) data[2];
cx select[0], data[2];
rz(-2.141592653589793) flag[0];
cx select[0], flag[0];
rz(2.141592653589793) flag[0];
cx select[0], flag[0];
rz(-2.141592653589793) flag[0];
cx select[0], flag[0];
rz(2.141592653589793) flag[0];
cx select[0], flag[0];
x select[0];
p(1.5707963267948966) select[0];
ry(-1.9124740598267593) select[0];
