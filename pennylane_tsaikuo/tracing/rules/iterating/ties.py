"""`min`, `max` and `sorted` of members that come in no known order.

Of two numbers or texts one is less, or they are equal, so the order cannot matter. Two sets, or two of the user's
objects, may differ although neither is less. Python then takes the one that came first, and so must be known not to.
"""

import operator
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from ...dispatch.handlers import apply, equal, truth
from ...origins import users_method
from ...state.paths import active
from ...state.values import Choice, Entry, Narrow, View, entry, pairs_of, unbagged
from ...symbolic import Untraceable
from .streams import Order


def may_tie(value: Any) -> bool:
    """False if it is less than, equal to or greater than any other of its kind."""
    if isinstance(value, Choice | Narrow):
        return any(map(may_tie, value.values if isinstance(value, Narrow) else [one for _, one in value.options]))
    if isinstance(value, set | frozenset) or users_method(value, "__lt__") or users_method(value, "__gt__"):
        return True
    return isinstance(value, tuple | list) and any(may_tie(entry(held)[1]) for held in unbagged(value))


def order_to_compare(collection: Any) -> Order:
    """A dict's order may depend on the input too. It can be worked out, but that takes a sort."""
    if isinstance(collection, Choice):
        is_free = all(order_to_compare(option) is Order.FREE for _, option in collection.options)
    elif isinstance(view := View(collection, "keys") if isinstance(collection, dict) else collection, View):
        is_free = not any(may_tie(entry(pair)[1][view.part == "values"]) for pair in pairs_of(view.holder))
    else:
        is_free = False
    return Order.FREE if is_free else Order.WANTED


def check_no_ties(members: Sequence[Entry]) -> None:
    """Refuses members of which two may tie on some input."""
    trace = active()
    for (there, first), (also_there, second) in combinations([held for held in members if may_tie(held[1])], 2):

        def is_tie(a: Any = first, b: Any = second) -> bool:
            tests = truth(apply(operator.lt, a, b)), truth(apply(operator.lt, b, a)), equal(a, b)
            return trace.is_possible(trace.builder.any_(tests) ^ 1)

        back = trace.bookmark()
        found = trace.branch(trace.builder.and_(there, also_there), is_tie, lambda: False)
        back()
        if found is not False:
            raise Untraceable(
                "Two members of this set may differ although neither is less, and which comes first depends on the "
                "input. Keep them in a list, or let `<` tell any two apart."
            )
