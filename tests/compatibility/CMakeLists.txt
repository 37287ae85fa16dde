splitlab_add_tests(compatibility SQLite::SQLite3)

splitlab_add_plugin(old-names old-names/components.cpp old-names/reading.cpp)
target_compile_options(old-names PRIVATE -O0 -g0)
splitlab_add_plugin(version-2-source version-2-source/components.cpp)
target_compile_options(version-2-source PRIVATE -O0 -g0)
add_dependencies(test-compatibility old-names version-2-source)
