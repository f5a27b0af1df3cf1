"""The installer behind flip9-setup. It runs on Python 3.8, with the standard library alone."""


class Refusal(Exception):
    """A request that cannot be met, with the reason in words for the user. Nothing has been changed."""
