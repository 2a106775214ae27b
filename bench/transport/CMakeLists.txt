# Benchmark programs for the transport library.
