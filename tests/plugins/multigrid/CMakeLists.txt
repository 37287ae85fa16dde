splitlab_add_tests(multigrid test_host)

# The stages of set-up are tested one by one, so the tests get a copy of their own that the plugin cannot see.
set(multigrid ${PROJECT_SOURCE_DIR}/plugins/splittings/multigrid)
splitlab_sources(box_sources ${multigrid}/box)
target_sources(test-multigrid PRIVATE ${multigrid}/classical.cpp ${box_sources})
target_include_directories(test-multigrid PRIVATE ${multigrid}/..)
