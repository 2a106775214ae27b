gyre_add_test(sift test-driver gyre-extract)
gyre_add_test(jpeg gyre-extract)
