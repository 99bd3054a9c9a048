"""One item whose production is fixed before demand takes its worst course."""
