OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^3 on each basis state.
// Method: gradient.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1.14286 times the target, exactly.
// Routed for fake_manila, in its own gates.
// Qubit 0 of the source starts on $1 and ends on $1.
// Qubit 1 of the source starts on $2 and ends on $2.
// Qubit 2 of the source starts on $4 and ends on $4.
// Qubit 3 of the source starts on $3 and ends on $3.

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 3, "signed": false, "complex": false},
// qaa: "method": "gradient", "acts_as": "operator", "data": [1, 2, 4], "postselect": {"0": 0, "3": 0},
// qaa: "scale": 1.1428571428571428, "epsilon": 0.0, "device": "fake_manila"}


// Global phase
rz(3.1415926535897896) $3;
rz(1.5707963267948966) $3;
sx $3;
rz(-2.7908843204055076) $3;
cx $4, $3;
rz(0.7820828364030854) $3;
cx $2, $3;
cx $2, $1;
cx $1, $2;
cx $2, $1;
rz(-0.15183235465839573) $3;
cx $4, $3;
rz(0.446489942960556) $3;
cx $2, $3;
cx $2, $1;
cx $1, $2;
cx $2, $1;
rz(-0.09088848127876048) $3;
cx $4, $3;
rz(0.08598259441264844) $3;
cx $2, $3;
rz(-0.10798749724712842) $3;
cx $4, $3;
rz(1.8270372798135037) $3;
sx $3;
rz(1.5707963267948966) $3;
