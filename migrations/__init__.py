"""Alembic migrations of the catalog. grammardb runs them when it opens a repository."""
