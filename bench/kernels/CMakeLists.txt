foreach(program nearest_descriptors time_extraction)
  add_executable(${program} ${program}.c)
  target_link_libraries(${program} PRIVATE gyre-engine)
endforeach()
