"""The last stage. In: the records of the others. Out: a Roughness."""
