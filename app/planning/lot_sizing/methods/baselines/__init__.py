"""The methods of the thesis on which lot-sizing is based. They are what `auto` is measured against."""
