"""What every package may use: array types, the root of our errors, checks of input, months and files."""
