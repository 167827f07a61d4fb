"""Numbered versions of filings, frozen as BagIt bags under their effective dates."""

import logging

# bagit logs a traceback for errors that it also raises, and that we report in plain words.
logging.getLogger("bagit").addHandler(logging.NullHandler())
