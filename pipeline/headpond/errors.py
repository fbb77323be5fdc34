"""Failures that are told to the user in words, without a traceback."""


class HeadpondError(Exception):
    """A failure that is not the input's fault, such as a crashed child or a full disk."""


class InputError(HeadpondError):
    """Bad input. The message names the file or key, the cause and the mend."""

    def __init__(self, source: object, cause: str, mend: str) -> None:
        super().__init__(str(source), cause, mend)
        self.source, self.cause, self.mend = str(source), cause, mend

    def __str__(self) -> str:
        return f"{self.source}: {self.cause.rstrip('.')}. {self.mend}"
