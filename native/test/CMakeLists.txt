add_library(test_support STATIC support.c)
target_link_libraries(test_support PUBLIC mldsa_core)

foreach(name arithmetic rounding sampling packing shake scheme accumulated)
  add_executable(${name}_test ${name}_test.c)
  target_link_libraries(${name}_test PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name}_test)
endforeach()
