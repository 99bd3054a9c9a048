"""The methods of the shared solve loop, as a kind lists them."""

METHODS = {
    "auto": "`fast` for a first plan, then the exact method, which closes the gap.",
    "fast": "Adds a margin to every uncertain coefficient until the best plan holds. It proves nothing.",
}
