import sys

from keycomp.cli import main

sys.exit(main())
