"""The commands of `acfcorr`. In: the words that the user typed. Out: reports and result files."""
