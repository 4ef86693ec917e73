OPENQASM 3.0;
include "stdgates.inc";

// Target: the solution of Ax = b, for A = the band (-1.3, 2, -0.7) at offsets -1, 0, 1 on 8 rows
// and b = x.
// Method: gohberg; shifts of 3 and 3 bits; b as dense synthesis.
// Every qubit starts in 0.
// On success the amplitudes are 0.0560525 times the target, within epsilon = 1e-06.
//
// register  qubits  success  holds
// data      0-2              the row, counted from 0
// carry     3       0        scratch space, returned to 0
// up        4-6     0        p, how far to shift up
// down      7-9     0        q, how far to shift down
// ends      10      0        the shifts pass only one of the two ends
//
// Made by: qaa toeplitz -n 3 --diagonals -1.3,2,-0.7 --rhs-function x --method gohberg

// qaa: {"format": 1, "problem": {"kind": "general-matrix-solve", "matrix": {"kind": "band", "size": 8,
// qaa: "periodic": false, "offsets": [-1, 0, 1], "entries": [-1.3, 2.0, -0.7]}, "function": "inverse",
// qaa: "rhs_function": "x"}, "method": "gohberg", "acts_as": "state", "data": [0, 1, 2], "postselect": {"3": 0,
// qaa: "4": 0, "5": 0, "6": 0, "7": 0, "8": 0, "9": 0, "10": 0}, "scale": 0.056052537704859996, "epsilon": 1e-06,
// qaa: "spare_epsilon": 9.999999935247916e-07}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[3] data;
qubit[1] carry;
qubit[3] reg_up;
qubit[3] down;
qubit[1] ends;

// Prepare the right-hand side
ry(-0.16028302374342454) data[2];
ry(2.9685542679938224) data[1];
ry(1.476591397711884) data[0];
cx data[2], data[1];
ry(3.0823594215948873) data[1];
ry(-2.122564538694859) data[2];
cx data[2], data[0];
ry(-3.0747137868194696) data[0];
ry(-1.7604760297745308) data[2];
cx data[1], data[0];
ry(-3.075197154619385) data[0];
ry(1.7051577470365198) data[1];

// Give each shift down its weight, and shift
ry(0.26323159643311733) down[2];
ry(-1.8260470915682134) down[1];
ry(-1.5408196276371742) down[0];
cx down[2], down[1];
ry(1.8533001804424198) down[1];
ry(-1.2527234467349846) down[2];
cx down[2], down[0];
ry(-0.30558700037831915) down[0];
ry(-0.9897255230134855) down[2];
cx down[1], down[0];
ry(3.131483516833219) down[0];
ry(1.0028919361882829) down[1];
x data[0];
x data[1];
x data[2];
rccx down[0], data[0], carry[0];
cx down[1], data[1];
cx down[1], carry[0];
rccx carry[0], data[1], down[1];
cx down[2], data[2];
cx down[2], down[1];
rccx down[1], data[2], down[2];
cx down[2], ends[0];
rccx down[1], data[2], down[2];
cx down[2], down[1];
cx down[2], data[2];
rccx carry[0], data[1], down[1];
cx down[1], carry[0];
cx down[1], data[1];
rccx down[0], data[0], carry[0];
x data[0];
x data[1];
x data[2];
z ends[0];

// Give each shift up its weight, and shift
ry(-0.7724481334749616) reg_up[2];
ry(1.844413160063991) reg_up[1];
ry(1.6922310609195395) reg_up[0];
cx reg_up[2], reg_up[1];
ry(1.6822703640092576) reg_up[1];
ry(-1.176506488018622) reg_up[2];
cx reg_up[2], reg_up[0];
ry(-2.916001835571484) reg_up[0];
ry(-2.9191087415726322) reg_up[2];
cx reg_up[1], reg_up[0];
ry(-3.0719972291354156) reg_up[0];
ry(-1.3614604639890118) reg_up[1];
rccx reg_up[0], data[0], carry[0];
cx reg_up[1], data[1];
cx reg_up[1], carry[0];
rccx carry[0], data[1], reg_up[1];
cx reg_up[2], data[2];
cx reg_up[2], reg_up[1];
rccx reg_up[1], data[2], reg_up[2];
cx reg_up[2], ends[0];
rccx reg_up[1], data[2], reg_up[2];
cx reg_up[2], reg_up[1];
cx reg_up[1], data[2];
rccx carry[0], data[1], reg_up[1];
cx reg_up[1], carry[0];
cx carry[0], data[1];
rccx reg_up[0], data[0], carry[0];
cx reg_up[0], data[0];

// Sum the shifts up
ry(-1.5707963267948966) reg_up[0];
ry(-1.4807937838169147) reg_up[1];
ry(-1.430753563251897) reg_up[2];
cx down[2], data[2];
cx down[0], data[0];
rccx down[0], data[0], carry[0];
cx carry[0], data[1];
cx down[1], carry[0];
rccx carry[0], data[1], down[1];
cx down[1], data[2];
rccx carry[0], data[1], down[1];
cx down[1], carry[0];
cx down[1], data[1];
rccx down[0], data[0], carry[0];

// Sum the shifts down
ry(-1.258086005031648) down[0];
ry(-0.970978557156675) down[1];
ry(-0.5225991095125062) down[2];
