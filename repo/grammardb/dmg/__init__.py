"""Decision-making graphs, after A. Shkotin, "Graph representation of context-free grammars"."""
