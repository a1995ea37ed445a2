"""`{% until_written a b %}…{% end_until_written %}`, on a comparison's page.

What it encloses is rendered once for all who have the same sight and give the same arguments. It
must show nothing else of its reader, hold no form that posts, and not change with the clock.
"""

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token
from django.utils import timezone

from comparisons.access.shared_answers import until_written

register = template.Library()


class _Shared(template.Node):
    def __init__(self, arguments: list[FilterExpression], nodelist: NodeList) -> None:
        self.arguments, self.nodelist = arguments, nodelist

    def render(self, context: template.Context) -> str:
        assert self.token is not None
        place = [self.origin.name, self.token.lineno, timezone.get_current_timezone_name()]
        key: list[object] = [*place, *(repr(each.resolve(context)) for each in self.arguments)]
        user, comparison = context["request"].user, context["comparison"]
        with context.push(user=None, csrf_token=None):
            return until_written(user, comparison, key, lambda: self.nodelist.render(context))


@register.tag("until_written")
def shared(parser: Parser, token: Token) -> template.Node:
    arguments = [parser.compile_filter(word) for word in token.split_contents()[1:]]
    nodelist = parser.parse(("end_until_written",))
    parser.delete_first_token()
    return _Shared(arguments, nodelist)
