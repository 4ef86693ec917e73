OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of the 4 outputs of an oracle.
// Method: gradient; 2 rounds of exact amplification.
// Every qubit starts in 0.
// On success the amplitudes are 1.61624 times the target, exactly.
//
// register  qubits  success  holds
// data      0-1              the index, lowest bit first
// value     2-5     0        the oracle's output
// flag      6       0        its 0 state carries the amplitude
// carry     7       0        scratch space, returned to 0
//
// Made by: qaa stateprep --oracle FILE --amplify

// qaa: {"format": 1, "problem": {"kind": "oracle", "n": 4, "signed": false, "complex": false, "outputs": [0,
// qaa: 1, 4, 9]}, "method": "gradient", "acts_as": "state", "data": [0, 1], "postselect": {"2": 0,
// qaa: "3": 0, "4": 0, "5": 0, "6": 0, "7": 0}, "scale": 1.6162440712835366, "epsilon": 0.0}

// A Toffoli up to phases, which cancel in pairs
gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }

qubit[2] data;
qubit[4] value;
qubit[1] flag;
qubit[1] carry;

// Global phase
rz(5.208016483632315) value[0];
rz(5.208016483632315) value[0];

// Take every index at once
h data[0];
h data[1];

// Call the oracle
cx data[0], value[0];
cx data[1], value[2];
ccx data[0], data[1], value[2];
ccx data[0], data[1], value[3];

// Put their weighted sum on the flag
h flag[0];
rz(1.9643740692181058) flag[0];
cx value[3], flag[0];
rz(0.7000660013064121) flag[0];
cx value[2], flag[0];
rz(-0.11077316928654093) flag[0];
cx value[3], flag[0];
rz(0.3870229230465677) flag[0];
cx value[1], flag[0];
rz(-0.05882469141391264) flag[0];
cx value[3], flag[0];
rz(0.05410171609253586) flag[0];
cx value[2], flag[0];
rz(-0.07373394564894967) flag[0];
cx value[3], flag[0];
rz(0.21264360186534986) flag[0];
cx value[0], flag[0];
rz(-0.03294356697470385) flag[0];
cx value[3], flag[0];
rz(0.03169173058031663) flag[0];
cx value[2], flag[0];
rz(-0.0287894121604875) flag[0];
cx value[3], flag[0];
rz(0.0295861570697927) flag[0];
cx value[1], flag[0];
rz(-0.040438504056867636) flag[0];
cx value[3], flag[0];
rz(0.03804777654231592) flag[0];
cx value[2], flag[0];
rz(-0.04807445288174683) flag[0];
cx value[3], flag[0];
rz(0.11763642029160593) flag[0];
h flag[0];

// Round 1: mark success, undo, mark the start, and redo
x flag[0];
p(2.4248134378916126) flag[0];
x flag[0];
h flag[0];
rz(-0.11763642029160593) flag[0];
cx value[3], flag[0];
rz(0.04807445288174683) flag[0];
cx value[2], flag[0];
rz(-0.03804777654231592) flag[0];
cx value[3], flag[0];
rz(0.040438504056867636) flag[0];
cx value[1], flag[0];
rz(-0.0295861570697927) flag[0];
cx value[3], flag[0];
rz(0.0287894121604875) flag[0];
cx value[2], flag[0];
rz(-0.03169173058031663) flag[0];
cx value[3], flag[0];
rz(0.03294356697470385) flag[0];
cx value[0], flag[0];
rz(-0.21264360186534986) flag[0];
cx value[3], flag[0];
rz(0.07373394564894967) flag[0];
cx value[2], flag[0];
rz(-0.05410171609253586) flag[0];
cx value[3], flag[0];
rz(0.05882469141391264) flag[0];
cx value[1], flag[0];
rz(-0.3870229230465677) flag[0];
cx value[3], flag[0];
rz(0.11077316928654093) flag[0];
cx value[2], flag[0];
rz(-0.7000660013064121) flag[0];
cx value[3], flag[0];
rz(-1.9643740692181058) flag[0];
h flag[0];
ccx data[0], data[1], value[3];
ccx data[0], data[1], value[2];
cx data[1], value[2];
cx data[0], value[0];
h data[1];
h data[0];
x data[0];
x data[1];
x flag[0];
rccx data[0], data[1], carry[0];
cp(2.4248134378916126) carry[0], flag[0];
rccx data[0], data[1], carry[0];
x flag[0];
x data[1];
x data[0];
h data[0];
h data[1];
cx data[0], value[0];
cx data[1], value[2];
ccx data[0], data[1], value[2];
ccx data[0], data[1], value[3];
h flag[0];
rz(1.9643740692181058) flag[0];
cx value[3], flag[0];
rz(0.7000660013064121) flag[0];
cx value[2], flag[0];
rz(-0.11077316928654093) flag[0];
cx value[3], flag[0];
rz(0.3870229230465677) flag[0];
cx value[1], flag[0];
rz(-0.05882469141391264) flag[0];
cx value[3], flag[0];
rz(0.05410171609253586) flag[0];
cx value[2], flag[0];
rz(-0.07373394564894967) flag[0];
cx value[3], flag[0];
rz(0.21264360186534986) flag[0];
cx value[0], flag[0];
rz(-0.03294356697470385) flag[0];
cx value[3], flag[0];
rz(0.03169173058031663) flag[0];
cx value[2], flag[0];
rz(-0.0287894121604875) flag[0];
cx value[3], flag[0];
rz(0.0295861570697927) flag[0];
cx value[1], flag[0];
rz(-0.040438504056867636) flag[0];
cx value[3], flag[0];
rz(0.03804777654231592) flag[0];
cx value[2], flag[0];
rz(-0.04807445288174683) flag[0];
cx value[3], flag[0];
rz(0.11763642029160593) flag[0];
h flag[0];

// Round 2: mark success, undo, mark the start, and redo
x flag[0];
p(2.4248134378916126) flag[0];
x flag[0];
h flag[0];
rz(-0.11763642029160593) flag[0];
cx value[3], flag[0];
rz(0.04807445288174683) flag[0];
cx value[2], flag[0];
rz(-0.03804777654231592) flag[0];
cx value[3], flag[0];
rz(0.040438504056867636) flag[0];
cx value[1], flag[0];
rz(-0.0295861570697927) flag[0];
cx value[3], flag[0];
rz(0.0287894121604875) flag[0];
cx value[2], flag[0];
rz(-0.03169173058031663) flag[0];
cx value[3], flag[0];
rz(0.03294356697470385) flag[0];
cx value[0], flag[0];
rz(-0.21264360186534986) flag[0];
cx value[3], flag[0];
rz(0.07373394564894967) flag[0];
cx value[2], flag[0];
rz(-0.05410171609253586) flag[0];
cx value[3], flag[0];
rz(0.05882469141391264) flag[0];
cx value[1], flag[0];
rz(-0.3870229230465677) flag[0];
cx value[3], flag[0];
rz(0.11077316928654093) flag[0];
cx value[2], flag[0];
rz(-0.7000660013064121) flag[0];
cx value[3], flag[0];
rz(-1.9643740692181058) flag[0];
h flag[0];
ccx data[0], data[1], value[3];
ccx data[0], data[1], value[2];
cx data[1], value[2];
cx data[0], value[0];
h data[1];
h data[0];
x data[0];
x data[1];
x flag[0];
rccx data[0], data[1], carry[0];
cp(2.4248134378916126) carry[0], flag[0];
rccx data[0], data[1], carry[0];
x flag[0];
x data[1];
x data[0];
h data[0];
h data[1];
cx data[0], value[0];
cx data[1], value[2];
ccx data[0], data[1], value[2];
ccx data[0], data[1], value[3];
h flag[0];
rz(1.9643740692181058) flag[0];
cx value[3], flag[0];
rz(0.7000660013064121) flag[0];
cx value[2], flag[0];
rz(-0.11077316928654093) flag[0];
cx value[3], flag[0];
rz(0.3870229230465677) flag[0];
cx value[1], flag[0];
rz(-0.05882469141391264) flag[0];
cx value[3], flag[0];
rz(0.05410171609253586) flag[0];
cx value[2], flag[0];
rz(-0.07373394564894967) flag[0];
cx value[3], flag[0];
rz(0.21264360186534986) flag[0];
cx value[0], flag[0];
rz(-0.03294356697470385) flag[0];
cx value[3], flag[0];
rz(0.03169173058031663) flag[0];
cx value[2], flag[0];
rz(-0.0287894121604875) flag[0];
cx value[3], flag[0];
rz(0.0295861570697927) flag[0];
cx value[1], flag[0];
rz(-0.040438504056867636) flag[0];
cx value[3], flag[0];
rz(0.03804777654231592) flag[0];
cx value[2], flag[0];
rz(-0.04807445288174683) flag[0];
cx value[3], flag[0];
rz(0.11763642029160593) flag[0];
h flag[0];
ccx data[0], data[1], value[3];
ccx data[0], data[1], value[2];
cx data[1], value[2];
cx data[0], value[0];
