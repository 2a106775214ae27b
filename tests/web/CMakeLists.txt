# These need Node.js, Chromium, Firefox, `ip` and `npm ci`, all of which ./run test brings.
foreach(name openapi page page_search page_firefox page_network review library)
  add_test(NAME ${name} COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.js)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "OMP_WAIT_POLICY=passive;GYRE_BUILD=${PROJECT_BINARY_DIR};GYRE_PHOTOS=${GYRE_PHOTOS}")
endforeach()
