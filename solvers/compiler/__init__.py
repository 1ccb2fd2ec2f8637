"""Turns expressions and numerical kernels into machine code through LLVM."""
