"""How app/proxy.py shows results to the user. In: results. Out: a window, graph or channel."""
