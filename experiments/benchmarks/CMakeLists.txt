splitlab_add_plugin(kernel-rates kernel_rates.cpp)
set_target_properties(kernel-rates PROPERTIES EXCLUDE_FROM_ALL ON)

add_executable(cholmod-steps EXCLUDE_FROM_ALL series/cholmod_steps.cpp)
target_link_libraries(cholmod-steps PRIVATE splitlab_suitesparse)
