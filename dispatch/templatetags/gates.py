"""`flight|gate_problem:airport`, for pages that flag a flight with no known gate."""

from django import template

from airports.queries.gates import gate_problem

register = template.Library()
register.filter(gate_problem)
