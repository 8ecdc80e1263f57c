"""Stands in for Peppercorn 1.1, for the programs that call it."""

from pepperdb.compat.functions import Enumeration, enumerate_pil, enumerate_ssw
from pepperdb.compat.modules import install
from pepperdb.errors import PolymerizationError

__all__ = ["Enumeration", "PolymerizationError", "enumerate_pil", "enumerate_ssw", "install"]
