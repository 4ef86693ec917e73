OPENQASM 3.0;
include "stdgates.inc";

// An oracle that writes i * i for a two-bit i
qubit[2] index;
qubit[4] square;
cx index[0], square[0];
cx index[1], square[2];
ccx index[0], index[1], square[2];
ccx index[0], index[1], square[3];
