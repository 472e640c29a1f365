"""One page that opens offline. In: a batch that has run. Out: HTML with all pictures inside it."""
