# The sanitizers' libraries cannot be loaded into a plain Python.
if(GYRE_SANITIZE OR GYRE_TRANSPORT_ONLY)
  return()
endif()

function(gyre_add_pytest name)
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set(paths PYTHONPATH=${PROJECT_SOURCE_DIR}/python GYRE_LIBRARIES=${PROJECT_BINARY_DIR} GYRE_PHOTOS=${GYRE_PHOTOS})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${paths};OMP_WAIT_POLICY=passive;PYTHONDONTWRITEBYTECODE=1")
endfunction()

gyre_add_pytest(python --ignore test_pip.py)
gyre_add_pytest(pip test_pip.py)
