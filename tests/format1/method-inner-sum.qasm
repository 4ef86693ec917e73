OPENQASM 3.0;
include "stdgates.inc";

// Target: max(x + y - 1, 0) on 2^2 by 2^2 points of [0, 1) by [0, 1).
// Method: inner-sum; a sum of 3 bits, its rounding checked at every grid point; its function by
// table; 8 terms; error checked at all 8 values of the register.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 2 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-3              the grid indices, x first and lowest bit first
// sum       4-5     0        the inner sum, its terms and its carries
// flag      6       0        its 0 state carries the function
//
// Made by: qaa polyeval -n 2,2 --function 'max(x + y - 1, 0)' --method inner-sum

// qaa: {"format": 1, "problem": {"kind": "function", "n": [2, 2], "domain": [[0.0, 1.0], [0.0,
// qaa: 1.0]], "grid": "left", "function": "max(x + y - 1, 0)", "state": false}, "method": "inner-sum",
// qaa: "acts_as": "operator", "data": [0, 1, 2, 3], "postselect": {"4": 0, "5": 0, "6": 0}, "scale": 2.0,
// qaa: "epsilon": 1e-06, "spare_epsilon": 9.999999998334665e-07}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[4] data;
qubit[2] reg_sum;
qubit[1] flag;

// Work out the inner sum
x data[0];
x data[2];
rccx data[0], data[2], reg_sum[0];
cx data[0], data[2];
x reg_sum[0];
x data[2];
cx data[1], data[3];
cx reg_sum[0], data[1];
x data[3];
rccx data[1], data[3], reg_sum[1];
x data[3];
cx reg_sum[0], reg_sum[1];
cx data[3], reg_sum[0];

// Rotate the flag by a tabulated angle
h flag[0];
rz(2.617993877991494) flag[0];
cx data[2], flag[0];
rz(0.2617993877991494) flag[0];
cx reg_sum[0], flag[0];
rz(-0.2617993877991494) flag[0];
cx data[2], flag[0];
rz(0.5235987755982989) flag[0];
cx reg_sum[1], flag[0];
rz(-0.5235987755982989) flag[0];
cx data[2], flag[0];
rz(0.2617993877991494) flag[0];
cx reg_sum[0], flag[0];
rz(-0.2617993877991494) flag[0];
cx data[2], flag[0];
rz(0.5235987755982989) flag[0];
h flag[0];

// Undo the inner sum
cx data[3], reg_sum[0];
cx reg_sum[0], reg_sum[1];
x data[3];
rccx data[1], data[3], reg_sum[1];
x data[3];
cx reg_sum[0], data[1];
cx data[1], data[3];
x data[2];
x reg_sum[0];
cx data[0], data[2];
rccx data[0], data[2], reg_sum[0];
x data[2];
x data[0];
