"""`python -m app` is the freshshelf command."""

import sys

from app.cli import main

sys.exit(main())
