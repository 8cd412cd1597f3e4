"""`python -m exacthcb`."""

import sys

from exacthcb.cli import main

if __name__ == "__main__":
    sys.exit(main())
