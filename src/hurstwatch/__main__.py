"""`python -m hurstwatch`, for when pip's scripts are not on the PATH."""

from hurstwatch.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
