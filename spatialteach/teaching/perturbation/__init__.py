"""The small models and the figures that the chapters on beliefs share with their lectures."""

__all__: list[str] = []
