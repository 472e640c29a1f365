"""The shape of the height distribution: mean absolute height, skewness, kurtosis and range."""
