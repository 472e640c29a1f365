"""The third stage. In: the raw ACF. Out: the corrected one, with sigma and T."""
