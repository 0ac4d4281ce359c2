"""Words, pictures and the HTML report, from stored results."""
