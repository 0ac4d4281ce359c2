"""A vintage, and what is known of the data set that it belongs to."""
