splitlab_add_tests(io test_host)
