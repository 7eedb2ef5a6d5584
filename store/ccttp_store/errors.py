"""Why the store refused a request."""


class NotFoundError(LookupError):
    def __init__(self, noun: str, identifier: str) -> None:
        # Unpickling calls the class with these arguments.
        super().__init__(noun, identifier)

    def __str__(self) -> str:
        noun, identifier = self.args
        return f"there is no {noun} {identifier!r}"


class ConflictError(Exception):
    """The request does not suit the present state of what it names."""


class BusyError(Exception):
    """The request is sound, but there is no room for it at the moment."""
