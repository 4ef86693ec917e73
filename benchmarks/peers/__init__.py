"""The same jobs done with Qiskit, Qualtran and other tools. qaa only counts them."""
