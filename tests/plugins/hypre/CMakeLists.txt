splitlab_add_tests(hypre test_host)
