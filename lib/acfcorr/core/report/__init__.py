"""The last stage of the analysis, which turns the records of the others into a Roughness."""
