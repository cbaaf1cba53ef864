"""What both of the bundle's programs run."""

import sys

from vtmodel.cli import main

sys.exit(main())
