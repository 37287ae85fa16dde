splitlab_add_peer(hypre HYPRE)
