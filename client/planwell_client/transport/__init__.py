"""HTTP in terms of plain dictionaries: keys, retries, paging, waiting and events.

The service carries this folder as `app._transport`, so that neither distribution needs or overwrites the other.
It must therefore import nothing else from this package, and its own modules only by relative imports.
"""
