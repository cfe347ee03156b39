"""The small worlds and the figures that the chapter on recovering beliefs shares with its class."""

__all__: list[str] = []
