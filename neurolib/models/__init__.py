"""Models from particular papers, built on the layers below."""

__all__: list[str] = []
