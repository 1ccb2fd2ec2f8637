"""Makes a user's text fit to print."""

import re

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that no font has and that SVG and Word files may not hold."""
    return _CONTROL.sub(" ", text)
