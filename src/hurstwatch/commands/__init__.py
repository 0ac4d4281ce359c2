"""Each command, beside its flags. It imports what it needs when it is called, so that `--help` is instant."""
