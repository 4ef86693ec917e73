OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of sqrt(p/sum(p)), with p from a histogram of 3 bins, with midpoints from
// -0.0116666667 to 0.0216666667.
// Method: mps; 3 non-zero entries.
// Every qubit starts in 0.
// On success the amplitudes are 1 times the target, exactly.
//
// register  qubits  success  holds
// data      0-1              the index, lowest bit first
//
// Made by: qaa stateprep --values FILE --histogram 3

// qaa: {"format": 1, "problem": {"kind": "density", "roots": {"kind": "histogram", "edges": [-0.02,
// qaa: 0.03], "n": 16, "values": [1.0, 2.0, 1.0]}}, "method": "mps", "acts_as": "state", "data": [0,
// qaa: 1], "postselect": {}, "scale": 1.0, "epsilon": 0.0}

qubit[2] data;

// Prepare the state
ry(0.8410686705679301) data[1];
ry(2.677945044588987) data[0];
cx data[1], data[0];
ry(-0.4636476090008062) data[0];
