"""Paths and small helpers that many tests share."""

import io
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the published data is absent")


def exported(project):
    """Return a project's whole network as text, with rates to the last bit."""
    text = io.StringIO()
    project.export(text, "json", condensed=True, detailed=True)
    return text.getvalue()
