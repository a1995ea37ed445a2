from django import template

from comparisons.intake.purity import by_difference_in_words

register = template.Library()
register.filter("by_difference", by_difference_in_words)
