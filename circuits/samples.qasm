OPENQASM 3.0;
include "stdgates.inc";

// Target: a state of the cubic interpolation of 9 samples on 2^6 points of [0, 4).
// Method: table.
// Every qubit starts in 0.
// On success the amplitudes are 0.102421 times the target, within epsilon = 0.001.
//
// register  qubits  success  holds
// data      0-5              the index, lowest bit first
//
// Made by: qaa polyeval -n 6 --samples FILE --interpolation cubic --state --epsilon 0.001

// qaa: {"format": 1, "problem": {"kind": "polyeval", "n": 6, "domain": [0.0, 4.0], "samples": [[0.0,
// qaa: 0.0], [0.5, 0.02], [1.0, 0.11], [1.5, 0.42], [2.0, 0.95], [2.5, 1.48], [3.0, 1.79], [3.5,
// qaa: 1.93], [4.0, 1.98]], "interpolation": "cubic", "state": true}, "method": "table", "acts_as": "state",
// qaa: "data": [0, 1, 2, 3, 4, 5], "postselect": {}, "scale": 0.10242080455559377, "epsilon": 0.001}

qubit[6] data;

// Prepare the values
ry(2.7316961336002645) data[5];
ry(2.1402372525662163) data[4];
cx data[5], data[4];
ry(0.8503624381224876) data[4];
ry(1.9834870883097826) data[3];
cx data[4], data[3];
ry(0.0017109590540649866) data[3];
cx data[5], data[3];
ry(0.1282621139587969) data[3];
cx data[4], data[3];
ry(0.5887260755247237) data[3];
ry(1.8362033038996581) data[2];
cx data[3], data[2];
ry(-0.004182057597737376) data[2];
cx data[4], data[2];
ry(-0.05343695782724872) data[2];
cx data[3], data[2];
ry(0.02182759566310888) data[2];
cx data[5], data[2];
ry(0.08962879108675476) data[2];
cx data[3], data[2];
ry(-0.02795460367421121) data[2];
cx data[4], data[2];
ry(0.03428323235212) data[2];
cx data[3], data[2];
ry(0.35949556731996024) data[2];
ry(1.7360428221275397) data[1];
cx data[2], data[1];
ry(0.04225281254079312) data[1];
cx data[3], data[1];
ry(0.044433708144138565) data[1];
cx data[2], data[1];
ry(0.024299403119007676) data[1];
cx data[4], data[1];
ry(-0.004331856046893165) data[1];
cx data[2], data[1];
ry(0.04234229299970209) data[1];
cx data[3], data[1];
ry(0.027242507904519195) data[1];
cx data[2], data[1];
ry(0.03576835893059939) data[1];
cx data[5], data[1];
ry(0.07036605436463163) data[1];
cx data[2], data[1];
ry(0.033311021839998775) data[1];
cx data[3], data[1];
ry(0.04369311556177495) data[1];
cx data[2], data[1];
ry(0.008662344804282476) data[1];
cx data[4], data[1];
ry(0.04383946040104607) data[1];
cx data[2], data[1];
ry(0.04717315124063527) data[1];
cx data[3], data[1];
ry(0.051657300752674065) data[1];
cx data[2], data[1];
ry(0.21319750981542832) data[1];
ry(1.68396030240291) data[0];
cx data[1], data[0];
ry(0.040712546576376026) data[0];
cx data[2], data[0];
ry(0.03963566061824981) data[0];
cx data[1], data[0];
ry(0.04994634020023065) data[0];
cx data[3], data[0];
ry(0.05161307507982616) data[0];
cx data[1], data[0];
ry(0.04279917095285791) data[0];
cx data[2], data[0];
ry(0.04189440908849824) data[0];
cx data[1], data[0];
ry(0.04185813522046853) data[0];
cx data[4], data[0];
ry(0.026950672453251327) data[0];
cx data[1], data[0];
ry(0.04135476729888459) data[0];
cx data[2], data[0];
ry(0.04273199961777673) data[0];
cx data[1], data[0];
ry(0.050419858878446265) data[0];
cx data[3], data[0];
ry(0.04216438917308981) data[0];
cx data[1], data[0];
ry(0.039390657016576895) data[0];
cx data[2], data[0];
ry(0.03692175009162595) data[0];
cx data[1], data[0];
ry(0.04733576727409699) data[0];
cx data[5], data[0];
ry(0.0647288314254954) data[0];
cx data[1], data[0];
ry(0.03847199253247407) data[0];
cx data[2], data[0];
ry(0.03956260974345096) data[0];
cx data[1], data[0];
ry(0.04523248869554452) data[0];
cx data[3], data[0];
ry(0.051105894981282894) data[0];
cx data[1], data[0];
ry(0.04262159504006168) data[0];
cx data[2], data[0];
ry(0.04169014721254046) data[0];
cx data[1], data[0];
ry(0.033481564375832294) data[0];
cx data[4], data[0];
ry(0.051669142509482686) data[0];
cx data[1], data[0];
ry(0.04258131710577804) data[0];
cx data[2], data[0];
ry(0.042721668253971175) data[0];
cx data[1], data[0];
ry(0.052996110025831274) data[0];
cx data[3], data[0];
ry(0.05468646896768035) data[0];
cx data[1], data[0];
ry(0.03998928591479987) data[0];
cx data[2], data[0];
ry(0.04310350231190702) data[0];
cx data[1], data[0];
ry(0.1372605325504945) data[0];
