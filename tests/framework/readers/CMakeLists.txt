splitlab_add_tests(readers test_host)
