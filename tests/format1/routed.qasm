OPENQASM 3.0;
include "stdgates.inc";

// Target: x/2^2 on each basis state in two's complement.
// Method: gradient.
// The data qubits are the input, and the others start in 0.
// On success the amplitudes are 1 times the target, exactly.
// Routed for fake_manila, in its own gates.
// Qubit 0 of the source starts on $1 and ends on $1.
// Qubit 1 of the source starts on $2 and ends on $2.
// Qubit 2 of the source starts on $4 and ends on $4.
// Qubit 3 of the source starts on $3 and ends on $3.

// qaa: {"format": 1, "problem": {"kind": "stateprep", "n": 3, "signed": true, "complex": false}, "method": "gradient",
// qaa: "acts_as": "operator", "data": [1, 2, 4], "postselect": {"0": 0, "3": 0}, "scale": 1.0, "epsilon": 0.0,
// qaa: "device": "fake_manila"}


// Global phase
rz(3.1415926535897896) $3;
rz(1.5707963267948966) $3;
sx $3;
rz(-1.1780972450961729) $3;
cx $4, $3;
rz(-1.2048696365596534) $3;
cx $2, $3;
cx $2, $1;
cx $1, $2;
cx $2, $1;
rz(-0.13089969389957545) $3;
cx $4, $3;
rz(0.6903899936184255) $3;
cx $2, $3;
cx $2, $1;
cx $1, $2;
cx $2, $1;
rz(0.09500816977902282) $3;
cx $4, $3;
rz(-0.13089969389957545) $3;
cx $2, $3;
rz(-0.10412730243609403) $3;
cx $4, $3;
rz(1.9634954084936203) $3;
sx $3;
rz(1.5707963267948966) $3;
