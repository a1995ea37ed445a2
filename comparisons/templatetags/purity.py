from django import template

from comparisons.intake.checks.purity import by_difference_in_words

register = template.Library()
register.filter("by_difference", by_difference_in_words)
