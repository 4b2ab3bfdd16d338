"""`python -m l1lib` is the `l1lib` command."""

import sys

from l1lib.cli import main

if __name__ == "__main__":
    sys.exit(main())
