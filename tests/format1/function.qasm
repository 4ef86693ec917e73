OPENQASM 3.0;
include "stdgates.inc";

// Target: exp(i*x)*(1+y) on 2^2 by 2^1 points of [-1, 1] by [-1, 1].
// Method: table; 6 terms; error checked at all 8 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 0.5 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the grid indices, x first and lowest bit first
// flag      3       0        its 0 state carries the function
//
// Made by: qaa polyeval -n 2,1 --function 'exp(i*x)*(1+y)' --domain -1 1 --grid closed

// qaa: {"format": 1, "problem": {"kind": "function", "n": [2, 1], "domain": [[-1.0, 1.0], [-1.0,
// qaa: 1.0]], "grid": "closed", "function": "exp(i*x)*(1+y)", "state": false}, "method": "table",
// qaa: "acts_as": "operator", "data": [0, 1, 2], "postselect": {"3": 0}, "scale": 0.4999999999999999,
// qaa: "epsilon": 1e-06, "spare_epsilon": 9.999999997779553e-07}

qubit[3] data;
qubit[1] flag;

// Rotate the flag by a tabulated angle
cx data[0], flag[0];
rz(0.33333333333333337) flag[0];
cx data[2], flag[0];
rz(-0.33333333333333337) flag[0];
cx data[0], flag[0];
cx data[1], flag[0];
rz(-0.6666666666666667) flag[0];
cx data[2], flag[0];
rz(0.6666666666666667) flag[0];
cx data[1], flag[0];
h flag[0];
rz(1.5707963437840007) flag[0];
cx data[2], flag[0];
rz(1.5707963098057924) flag[0];
h flag[0];
