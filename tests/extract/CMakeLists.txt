gyre_add_test(sift test-driver gyre-extract)
