"""`python -m fairroute` is the `fairroute` command."""

import sys

from fairroute.cli import main

if __name__ == "__main__":
    sys.exit(main())
