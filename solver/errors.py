"""The errors that leave the solver."""


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause and the fix."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option  # the field at fault, so that a form can point at it


class InvalidPlanError(RuntimeError):
    """The search made a plan that the independent check refused: a fault of ours."""
