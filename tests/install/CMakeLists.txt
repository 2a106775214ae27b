# Programs that are built with the sanitizers cannot be linked into plain ones.
if(NOT GYRE_SANITIZE)
  gyre_add_test(install test-driver)
endif()
