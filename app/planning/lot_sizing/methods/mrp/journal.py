"""Changes to lists and dictionaries that can be taken back."""

from typing import Any


class Journal:
    def __init__(self) -> None:
        self._before: list[tuple[Any, Any, Any]] = []

    def set(self, container: Any, key: Any, value: Any) -> None:
        """The key must be there already."""
        self._before.append((container, key, container[key]))
        container[key] = value

    def mark(self) -> int:
        return len(self._before)

    def undo(self, mark: int) -> None:
        while len(self._before) > mark:
            container, key, value = self._before.pop()
            container[key] = value

    def commit(self) -> None:
        self._before.clear()
