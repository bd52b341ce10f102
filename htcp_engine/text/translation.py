"""Text for the user, in the current language. Give whole sentences, as literals, so that they can be collected.

Call these when the text is shown, never on import: a sheet may be in another language than the window.
"""

from typing import Any

from htcp_engine.text.language import gettext, ngettext, pgettext
from htcp_engine.text.styles import fill


def tr(template: str, /, **args: Any) -> str:
    return fill(gettext(template), args) if args else gettext(template)


def trn(one: str, many: str, /, count: int, **args: Any) -> str:
    return fill(ngettext(one, many, count), {"count": count, **args})


def trc(context: str, template: str, /, **args: Any) -> str:
    """For English that has two meanings. The context tells the translator which."""
    return fill(pgettext(context, template), args) if args else pgettext(context, template)


def tr_noop(template: str, /) -> str:
    """Marks a literal in a table, for `tr` to translate when it is shown."""
    return template


def trc_noop(context: str, template: str, /) -> str:
    """Likewise, for `pgettext` to translate with the same context."""
    return template
