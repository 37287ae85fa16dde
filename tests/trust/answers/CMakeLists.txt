splitlab_add_tests(answers test_host)

splitlab_add_precompiled_plugin(misleading-plugin misleading_plugin.cpp)
add_dependencies(test-answers misleading-plugin)
target_compile_definitions(test-answers PRIVATE MISLEADING_PLUGIN="$<TARGET_FILE:misleading-plugin>")
