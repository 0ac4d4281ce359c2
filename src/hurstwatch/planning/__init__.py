"""A source held against the store: what is new, what is missing, which file is current. No Prefect."""
