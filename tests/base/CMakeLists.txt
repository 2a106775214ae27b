gyre_add_test(base gyre-base)
