add_executable(gyre-mpi gyre_mpi.c)
target_link_libraries(gyre-mpi PRIVATE gyre-cli MPI::MPI_C)
set_target_properties(gyre-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
