OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of gaussian(x) on 2^26 points of [-4, 4).
// Method: mps; gates fitted to a matrix product state.
// Every qubit starts in 0.
// On success the amplitudes are 0.000259339 times the target, within epsilon = 0.01.
//
// register  qubits  success  holds
// data      0-25             the index, lowest bit first
//
// Made by: qaa polyeval -n 26 --function gaussian --domain -4 4 --state --epsilon 0.01

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 26, "domain": [-4.0, 4.0], "function": "gaussian",
// qaa: "state": true}, "method": "mps", "acts_as": "state", "data": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
// qaa: 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25], "postselect": {}, "scale": 0.0002593388575300673,
// qaa: "epsilon": 0.01, "spare_epsilon": 0.0030288131720446225}

qubit[26] data;

// Global phase
rz(3.141592653589793) data[0];
rz(3.141592653589793) data[0];

// Prepare the state
ry(1.9829921661853336) data[25];
ry(0.6040305762664352) data[24];
ry(-1.6079944407230795e-06) data[21];
cx data[25], data[24];
ry(-2.2885686203952096) data[24];
ry(2.4855115312403755) data[25];
cx data[25], data[21];
ry(1.5707981345639859) data[21];
ry(-0.9104279633691983) data[25];
cx data[24], data[21];
ry(-1.9129856849339764) data[21];
ry(0.716493363622453) data[24];
cx data[25], data[24];
ry(-1.3300951107566379) data[24];
ry(1.3942136728721555) data[25];
ry(2.7998135057643143) data[22];
cx data[24], data[22];
ry(0.12264210984431666) data[22];
ry(-2.3365040562139043) data[24];
cx data[25], data[22];
ry(1.5707961939107846) data[22];
ry(1.2956033418882205) data[25];
cx data[25], data[22];
ry(-0.5196171821983384) data[22];
ry(1.5707738977199048) data[25];
ry(1.6290236423565825) data[23];
cx data[25], data[23];
ry(-1.2847382148638904) data[23];
ry(1.5708191942959684) data[25];
cx data[24], data[23];
ry(0.413201435144812) data[23];
ry(1.3794564781169434) data[24];
cx data[25], data[23];
ry(1.5707939989966027) data[23];
ry(1.4131060232218735e-06) data[25];
cx data[24], data[23];
ry(-1.5707902848132813) data[23];
ry(1.5707962812543457) data[24];
ry(0.9161706244927581) data[20];
cx data[22], data[20];
ry(1.1363471757626372e-07) data[20];
ry(2.6781466394267364) data[22];
cx data[21], data[20];
ry(-0.5654165790929409) data[20];
ry(1.4280032006812913) data[21];
cx data[21], data[20];
ry(-3.1415923605747804) data[20];
ry(0.6237807178163602) data[21];
cx data[22], data[20];
ry(-0.6358047483091541) data[20];
ry(-0.50135766417758) data[22];
cx data[22], data[20];
ry(2.0234701727380697) data[20];
ry(0.07918522496118457) data[22];
cx data[22], data[21];
ry(-1.5707963670997243) data[21];
ry(-8.329966692199683e-07) data[22];
ry(-1.0004759327645025) data[19];
cx data[20], data[19];
ry(-0.5209545883649886) data[19];
ry(-1.1822302414390133) data[20];
cx data[20], data[19];
ry(-1.3159341414310723) data[19];
ry(-9.009390817738625e-07) data[20];
ry(0.9940591489004663) data[18];
cx data[19], data[18];
ry(-0.5197491395346928) data[18];
ry(-1.9941679423254637) data[19];
cx data[19], data[18];
ry(1.9242828882427523) data[18];
ry(3.908366158845742e-06) data[19];
ry(0.9707000207289715) data[17];
cx data[18], data[17];
ry(-0.5096231884629941) data[17];
ry(-2.098264184356745) data[18];
cx data[18], data[17];
ry(-1.842533420854366) data[17];
ry(1.3701805219642481e-06) data[18];
ry(2.0351684927434164) data[16];
cx data[17], data[16];
ry(-0.46362161987979483) data[16];
ry(1.5171666053418382) data[17];
cx data[17], data[16];
ry(-0.02684336383310876) data[16];
ry(1.4922955666278417e-06) data[17];
ry(1.5707963556075268) data[15];
ry(1.5707962889284375) data[14];
ry(1.5707963074277478) data[13];
ry(1.5707963170546682) data[12];
ry(1.570796321917288) data[11];
ry(1.570796324355209) data[10];
ry(1.5707963255749375) data[9];
ry(1.5707963261849047) data[8];
ry(1.5707963264898992) data[7];
ry(1.5707963266423979) data[6];
ry(1.5707963268096763) data[5];
ry(1.5707963267986484) data[4];
ry(1.5707963267958631) data[3];
ry(1.570796326795152) data[2];
ry(1.5707963267949678) data[1];
ry(1.5707963267949179) data[0];
