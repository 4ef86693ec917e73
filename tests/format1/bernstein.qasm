OPENQASM 3.0;
include "stdgates.inc";

// Target: tanh(x) on 2^6 points of [-3, 3).
// Method: bernstein; B-splines of degree 3, 10 entries of 5 bits; error checked at all 64 grid
// points.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.00499 times the target, within epsilon = 0.03.
//
// register  qubits  success  holds
// data      0-5              the index, lowest bit first
// coin      6-10    0        random bits that choose a table's entry
// adder     11-13   0        the carries of adding the coins up
// root      14      0        starts one of the chains
// link      15-18   0        a chain that gives each bit its weight
// carry     19-21   0        scratch space, returned to 0
//
// Made by: qaa polyeval -n 6 --function tanh --domain -3 3 --epsilon 0.03 --method bernstein

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 6, "domain": [-3.0, 3.0], "function": "tanh",
// qaa: "state": false}, "method": "bernstein", "acts_as": "operator", "data": [0, 1, 2, 3, 4, 5],
// qaa: "postselect": {"6": 0, "7": 0, "8": 0, "9": 0, "10": 0, "11": 0, "12": 0, "13": 0, "14": 0,
// qaa: "15": 0, "16": 0, "17": 0, "18": 0, "19": 0, "20": 0, "21": 0}, "scale": 1.004993013541076,
// qaa: "epsilon": 0.03}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[6] data;
qubit[5] coin;
qubit[3] adder;
qubit[1] root;
qubit[4] link;
qubit[3] carry;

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
h coin[3];
t coin[3];
cx coin[2], coin[3];
tdg coin[3];
h coin[3];
cx data[2], coin[3];
x coin[2];
cx data[2], coin[2];
h coin[4];
t coin[4];
cx coin[2], coin[4];
cx coin[1], coin[4];
tdg coin[4];
h coin[4];
cx coin[1], coin[4];
cx data[3], coin[4];
cx data[3], coin[3];
rccx coin[4], coin[3], adder[0];
cx data[3], adder[0];
cx coin[4], coin[3];
cx data[3], coin[3];
rccx adder[0], data[4], adder[1];
cx data[4], adder[0];
rccx adder[1], data[5], adder[2];
cx data[5], adder[1];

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
rccx adder[0], coin[3], carry[0];
z root[0];
cz carry[0], link[3];
cz adder[1], link[3];
cz adder[1], link[1];
cz adder[1], link[0];
rccx coin[3], adder[1], carry[1];
cz carry[1], link[1];
cz carry[1], link[0];
rccx adder[0], adder[1], carry[1];
cz carry[1], link[2];
cz carry[1], link[1];
cz carry[1], link[0];
rccx carry[0], adder[1], carry[1];
cz carry[1], root[0];
cx coin[3], carry[2];
cx adder[0], carry[2];
cx carry[0], carry[2];
rccx carry[2], adder[1], carry[1];
cx coin[3], carry[2];
cx adder[0], carry[2];
cx carry[0], carry[2];
cz adder[2], root[0];
rccx adder[0], coin[3], carry[0];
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
cx data[5], adder[1];
rccx adder[1], data[5], adder[2];
cx data[4], adder[0];
rccx adder[0], data[4], adder[1];
cx data[3], coin[3];
cx coin[4], coin[3];
cx data[3], adder[0];
rccx coin[4], coin[3], adder[0];
cx data[3], coin[3];
cx data[3], coin[4];
cx coin[1], coin[4];
h coin[4];
t coin[4];
cx coin[1], coin[4];
cx coin[2], coin[4];
tdg coin[4];
h coin[4];
cx data[2], coin[2];
x coin[2];
cx data[2], coin[3];
h coin[3];
t coin[3];
cx coin[2], coin[3];
tdg coin[3];
h coin[3];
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
