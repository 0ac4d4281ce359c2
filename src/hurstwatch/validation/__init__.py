"""Whether a vintage is sound: checks, users' suites, Data Docs, revisions and suspect values."""
