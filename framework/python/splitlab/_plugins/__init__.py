"""Components written in Python: what their authors use, and the Python half of the bridge that runs them."""
