"""Pure functions of a DMG. Nothing here knows of a database."""
