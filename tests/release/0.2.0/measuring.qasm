OPENQASM 3.0;
include "stdgates.inc";

// Target: tanh(x) on 2^5 points of [0, 1).
// Method: bernstein; B-splines of degree 1, 5 entries of 8 bits; error checked at all 32 grid
// points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.30542 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-4              the index, lowest bit first
// coin      5-7     0        random bits that choose a table's entry
// adder     8-9     0        the carries of adding the coins up
// root      10      0        starts one of the chains
// link      11-17   0        a chain that gives each bit its weight
// carry     18      0        scratch space, returned to 0
//
// Made by: qaa polyeval -n 5 --function tanh --epsilon 0.01 --method bernstein --uncompute measure
// ANDs are undone by measurement. Every outcome leaves the same state.

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 5, "domain": [0.0, 1.0], "function": "tanh",
// qaa: "state": false}, "method": "bernstein", "acts_as": "operator", "data": [0, 1, 2, 3, 4], "postselect": {"5": 0,
// qaa: "6": 0, "7": 0, "8": 0, "9": 0, "10": 0, "11": 0, "12": 0, "13": 0, "14": 0, "15": 0, "16": 0,
// qaa: "17": 0, "18": 0}, "scale": 1.3054196122105743, "epsilon": 0.01, "spare_epsilon": 0.003562702273495524}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[5] data;
qubit[3] coin;
qubit[2] adder;
qubit[1] root;
qubit[7] link;
qubit[1] carry;
bit[1] m0;
bit[1] m1;
bit[1] m2;

// Add uniform random fractions of a cell to the input
h coin[0];
t coin[0];
cx data[0], coin[0];
tdg coin[0];
h coin[0];
h coin[1];
t coin[1];
cx data[1], coin[1];
cx coin[0], coin[1];
tdg coin[1];
h coin[1];
cx coin[0], coin[1];
h coin[2];
t coin[2];
cx data[2], coin[2];
cx coin[1], coin[2];
tdg coin[2];
h coin[2];
cx coin[1], coin[2];
rccx coin[2], data[3], adder[0];
cx data[3], coin[2];
rccx adder[0], data[4], adder[1];
cx data[4], adder[0];

// Give a cascade's outcomes the signs that add up to the table's entry
x root[0];
h link[0];
h link[1];
t link[1];
cx link[0], link[1];
tdg link[1];
h link[1];
h link[2];
t link[2];
cx link[1], link[2];
tdg link[2];
h link[2];
h link[3];
t link[3];
cx link[2], link[3];
tdg link[3];
h link[3];
h link[4];
t link[4];
cx link[3], link[4];
tdg link[4];
h link[4];
h link[5];
t link[5];
cx link[4], link[5];
tdg link[5];
h link[5];
h link[6];
t link[6];
cx link[5], link[6];
tdg link[6];
h link[6];
z link[0];
z root[0];
cz coin[2], link[6];
cz coin[2], link[4];
cz coin[2], link[3];
cz coin[2], link[2];
cz coin[2], link[1];
cz coin[2], root[0];
cz adder[0], link[6];
cz adder[0], link[5];
cz adder[0], link[3];
cz adder[0], link[1];
cz adder[0], link[0];
cz adder[0], root[0];
rccx adder[0], coin[2], carry[0];
cz carry[0], link[6];
cz carry[0], link[5];
cz carry[0], link[3];
cz carry[0], root[0];
sdg carry[0];
h carry[0];
m0[0] = measure carry[0];
reset carry[0];
if (m0 == 1) cz adder[0], coin[2];
cz adder[1], link[0];
cz adder[1], root[0];
h link[6];
t link[6];
cx link[5], link[6];
tdg link[6];
h link[6];
h link[5];
t link[5];
cx link[4], link[5];
tdg link[5];
h link[5];
h link[4];
t link[4];
cx link[3], link[4];
tdg link[4];
h link[4];
h link[3];
t link[3];
cx link[2], link[3];
tdg link[3];
h link[3];
h link[2];
t link[2];
cx link[1], link[2];
tdg link[2];
h link[2];
h link[1];
t link[1];
cx link[0], link[1];
tdg link[1];
h link[1];
h link[0];
x root[0];

// Forget the entry, which takes the mean over the coins
cx data[4], adder[0];
sdg adder[1];
h adder[1];
m1[0] = measure adder[1];
reset adder[1];
if (m1 == 1) cz adder[0], data[4];
cx data[3], coin[2];
sdg adder[0];
h adder[0];
m2[0] = measure adder[0];
reset adder[0];
if (m2 == 1) cz coin[2], data[3];
cx coin[1], coin[2];
h coin[2];
t coin[2];
cx coin[1], coin[2];
cx data[2], coin[2];
tdg coin[2];
h coin[2];
cx coin[0], coin[1];
h coin[1];
t coin[1];
cx coin[0], coin[1];
cx data[1], coin[1];
tdg coin[1];
h coin[1];
h coin[0];
t coin[0];
cx data[0], coin[0];
tdg coin[0];
h coin[0];
