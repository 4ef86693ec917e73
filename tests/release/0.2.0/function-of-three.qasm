OPENQASM 3.0;
include "stdgates.inc";

// Target: where(x<y,z,-z) on 2^2 by 2^1 by 2^2 points of [0, 1] by [0, 1] by [0, 1].
// Method: table; 32 terms; error checked at all 32 grid points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-4              the grid indices, x first and lowest bit first
// flag      5       0        its 0 state carries the function
//
// Made by: qaa polyeval -n 2,1,2 --function 'where(x<y,z,-z)' --grid closed

// qaa: {"format": 1, "problem": {"kind": "function", "n": [2, 1, 2], "domain": [[0.0, 1.0], [0.0,
// qaa: 1.0], [0.0, 1.0]], "grid": "closed", "function": "where(x<y,z,-z)", "state": false}, "method": "table",
// qaa: "acts_as": "operator", "data": [0, 1, 2, 3, 4], "postselect": {"5": 0}, "scale": 1.0, "epsilon": 1e-06,
// qaa: "spare_epsilon": 9.999999995003996e-07}

qubit[5] data;
qubit[1] flag;

// Rotate the flag by a tabulated angle
h flag[0];
rz(3.4716377651492913) flag[0];
cx data[0], flag[0];
rz(-0.3300451115594981) flag[0];
cx data[1], flag[0];
rz(0.3300451115594981) flag[0];
cx data[0], flag[0];
rz(-0.3300451115594981) flag[0];
cx data[2], flag[0];
rz(0.3300451115594981) flag[0];
cx data[0], flag[0];
rz(-0.3300451115594981) flag[0];
cx data[1], flag[0];
rz(0.3300451115594981) flag[0];
cx data[0], flag[0];
rz(0.9901353346784945) flag[0];
cx data[3], flag[0];
rz(-0.44283959250826954) flag[0];
cx data[0], flag[0];
rz(-0.14761319750275653) flag[0];
cx data[1], flag[0];
rz(0.14761319750275653) flag[0];
cx data[0], flag[0];
rz(-0.14761319750275648) flag[0];
cx data[2], flag[0];
rz(0.14761319750275648) flag[0];
cx data[0], flag[0];
rz(-0.14761319750275653) flag[0];
cx data[1], flag[0];
rz(0.14761319750275653) flag[0];
cx data[0], flag[0];
rz(-0.1476131975027566) flag[0];
cx data[4], flag[0];
rz(0.06265397013922591) flag[0];
cx data[0], flag[0];
rz(-0.06265397013922604) flag[0];
cx data[1], flag[0];
rz(0.06265397013922604) flag[0];
cx data[0], flag[0];
rz(-0.06265397013922604) flag[0];
cx data[2], flag[0];
rz(0.06265397013922604) flag[0];
cx data[0], flag[0];
rz(-0.06265397013922604) flag[0];
cx data[1], flag[0];
rz(0.06265397013922604) flag[0];
cx data[0], flag[0];
rz(0.18796191041767807) flag[0];
cx data[3], flag[0];
rz(-0.7352576525879029) flag[0];
cx data[0], flag[0];
rz(-0.24508588419596766) flag[0];
cx data[1], flag[0];
rz(0.24508588419596766) flag[0];
cx data[0], flag[0];
rz(-0.24508588419596766) flag[0];
cx data[2], flag[0];
rz(0.24508588419596766) flag[0];
cx data[0], flag[0];
rz(-0.24508588419596766) flag[0];
cx data[1], flag[0];
rz(0.24508588419596766) flag[0];
cx data[0], flag[0];
rz(-0.24508588419596755) flag[0];
h flag[0];
