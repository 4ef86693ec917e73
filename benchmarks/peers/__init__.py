"""The same jobs done with Qiskit, Qualtran and other tools. Nothing here imports qaa."""
