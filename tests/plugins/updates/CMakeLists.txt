splitlab_add_tests(updates test_host)
