"""The checks behind `check`: one module for each family, which `checks` runs."""
