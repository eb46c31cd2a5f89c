"""From files and folders to versions in the catalog."""
