splitlab_add_tests(incomplete test_host)
target_include_directories(test-incomplete PRIVATE ${PROJECT_SOURCE_DIR}/plugins)
