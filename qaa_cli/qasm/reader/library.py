"""The standard gates of stdgates.inc, qelib1.inc, hqslib1.inc and Braket, in our primitives.

The phases are those of Qiskit's matrices, which the include files do not always match. Braket's
own gates have Braket's matrices.
"""

SOURCE = """
gate id a { }
gate u0(n) a { }
gate U(θ, φ, λ) a { p(λ) a; ry(θ) a; p(φ) a; }
gate u3(θ, φ, λ) a { p(λ) a; ry(θ) a; p(φ) a; }
gate u2(φ, λ) a { p(λ) a; ry(π/2) a; p(φ) a; }
gate sx a { rx(π/2) a; gphase(π/4); }
gate sxdg a { rx(-π/2) a; gphase(-π/4); }
gate cy a, b { ctrl @ y a, b; }
gate ch a, b { ctrl @ h a, b; }
gate crx(θ) a, b { ctrl @ rx(θ) a, b; }
gate csx a, b { h b; cp(π/2) a, b; h b; }
gate cu3(θ, φ, λ) a, b {
    p(λ/2 - φ/2) b; cx a, b; p(-λ/2 - φ/2) b; ry(-θ/2) b; cx a, b; ry(θ/2) b; p(φ) b;
    p(λ/2 + φ/2) a;
}
gate cu(θ, φ, λ, γ) a, b { cu3(θ, φ, λ) a, b; p(γ) a; }
gate rzz(θ) a, b { cx a, b; rz(θ) b; cx a, b; }
gate rxx(θ) a, b { cx a, b; rx(θ) a; cx a, b; }
gate c3x a, b, c, d { ctrl(3) @ x a, b, c, d; }
gate c4x a, b, c, d, e { ctrl(4) @ x a, b, c, d, e; }
gate rc3x a, b, c, d {
    h d; t d; cx c, d; tdg d; h d;
    for int k in [0:1] { cx a, d; t d; cx b, d; tdg d; }
    h d; t d; cx c, d; tdg d; h d;
}
gate c3sqrtx a, b, c, d {
    h d; cp(π/8) a, d;
    cx a, b; cp(-π/8) b, d; cx a, b; cp(π/8) b, d;
    for int k in [0:1] { cx b, c; cp(-π/8) c, d; cx a, c; cp(π/8) c, d; }
    h d;
}

gate ecr a, b { s a; rx(π/2) b; cx a, b; x a; }
gate iswap a, b { h a; cx a, b; cx b, a; h b; s a; s b; }
gate pswap(θ) a, b { cx a, b; p(θ) b; cx b, a; cx a, b; }
gate yy(θ) a, b { s a; s b; rxx(θ) a, b; sdg a; sdg b; }
gate xy(θ) a, b {
    rx(π/2) a; rx(π/2) b; cx a, b; rx(-θ/2) a; rz(-θ/2) b; cx a, b; rx(-π/2) a; rx(-π/2) b;
}
gate cphaseshift00(θ) a, b { x a; x b; cp(θ) a, b; x a; x b; }
gate cphaseshift01(θ) a, b { x a; cp(θ) a, b; x a; }
gate cphaseshift10(θ) a, b { x b; cp(θ) a, b; x b; }
gate prx(θ, φ) a { rz(-φ) a; rx(θ) a; rz(φ) a; }
gate gpi(φ) a { rz(-φ) a; x a; rz(φ) a; }
gate gpi2(φ) a { prx(π/2, φ) a; }
gate ms(α, β, θ) a, b { rz(-α) a; rz(-β) b; rxx(θ) a, b; rz(α) a; rz(β) b; }

gate cs a, b { cp(π/2) a, b; }
gate csdg a, b { cp(-π/2) a, b; }
gate ZZ a, b { rzz(π/2) a, b; }
gate Rxxyyzz(α, β, γ) a, b { rxx(α) a, b; yy(β) a, b; rzz(γ) a, b; }
"""

INCLUDES = {"stdgates.inc": 3, "qelib1.inc": 2, "hqslib1.inc": 2, "hqslib1_dev.inc": 2}  # versions

SYNONYMS = {
    "CX": "cx",
    "u": "u3",
    "u1": "p",
    "phase": "p",
    "cu1": "cp",
    "cphase": "cp",
    "i": "id",
    "cnot": "cx",
    "ccnot": "ccx",
    "si": "sdg",
    "ti": "tdg",
    "v": "sx",
    "vi": "sxdg",
    "cv": "csx",
    "phaseshift": "p",
    "cphaseshift": "cp",
    "xx": "rxx",
    "zz": "rzz",
    "Rz": "rz",
    "RZZ": "rzz",
    "U1q": "prx",
}
