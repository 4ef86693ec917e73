OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of sqrt(p/sum(p)), with p from 4 given values.
// Method: mps; 4 non-zero entries.
// Every qubit starts in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-1              the index, lowest bit first
//
// Made by: qaa stateprep --values FILE --density

// qaa: {"format": 1, "problem": {"kind": "density", "roots": {"kind": "values", "n": 16, "values": [2.23606797749979,
// qaa: 4.47213595499958, 7.745966692414834, 3.872983346207417]}}, "method": "mps", "acts_as": "state",
// qaa: "data": [0, 1], "postselect": {}, "scale": 1.0, "epsilon": 0.0}

qubit[2] data;

// Prepare the state
ry(2.0943951023931953) data[1];
ry(2.214297435588181) data[0];
cx data[1], data[0];
