"""`python -m vtmodel` is the `vesseltrain` command."""

import sys

from vtmodel.cli import main

if __name__ == "__main__":
    sys.exit(main())
