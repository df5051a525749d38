"""Faster ways past the ORM. Each use must save 1% of the servers' CPU time: see docs/benchmarks.md.

`tests/airports/shortcuts/test_django.py` lists the private parts of Django that they depend on.
"""
