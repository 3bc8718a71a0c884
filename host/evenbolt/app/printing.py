"""The bar above a page that is meant for paper."""

from markupsafe import Markup

from evenbolt.app.context import page


def toolbar(back_url: str = "", language: str = "") -> Markup:
    """With the page's `language`, it offers the others."""
    return Markup(page("toolbar.html", back_url=back_url, language=language))
