"""OpenQASM text: the header, the writer and its dialects, and the reader."""
