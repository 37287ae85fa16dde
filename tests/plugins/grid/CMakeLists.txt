splitlab_add_tests(grid test_host)
