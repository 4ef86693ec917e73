"""The same jobs done with Qiskit, Qualtran and pyqsp. Nothing here imports qaa."""
