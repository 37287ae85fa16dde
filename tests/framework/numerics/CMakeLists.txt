splitlab_add_tests(numerics test_host)
add_subdirectory(io)
