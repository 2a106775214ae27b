# The solver and the descriptor kernels: a library of its own, which needs only libm and OpenMP.
