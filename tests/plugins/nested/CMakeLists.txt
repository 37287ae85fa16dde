splitlab_add_tests(nested test_host)
