"""Run the command as ``python -m unimodal``."""

import sys

from unimodal.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
