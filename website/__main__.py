"""`python -m website` writes build/site."""

import sys

from replication import ROOT
from website import SiteError
from website.build import build

try:
    build(ROOT, ROOT / "build" / "site")
except SiteError as error:
    sys.exit(f"The site was not built. {error}")
print("Open build/site/index.html")
