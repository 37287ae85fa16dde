splitlab_find(amd amd.h amd)
splitlab_sources(sources .)
splitlab_add_bundled_plugin(incomplete-splittings ${sources})
target_link_libraries(splitlab-incomplete-splittings PRIVATE splitlab_amd)
