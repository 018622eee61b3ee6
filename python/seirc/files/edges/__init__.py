"""Lists of edges, and of who is in which household, as people save them."""
