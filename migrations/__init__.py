"""Alembic migrations of the library format."""
