"""One pass over the heights: the lagged products of levelled rows, and how alike the rows are."""
