gyre_add_test(alignment gyre-engine)
gyre_add_test(kernels gyre-engine)
gyre_add_test(geometry gyre-engine)
gyre_add_test(stops gyre-engine test-driver)
