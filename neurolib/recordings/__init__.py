"""Taking the spike counts of many recorded neurons through the book's theory."""

__all__: list[str] = []
