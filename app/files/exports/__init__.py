"""Tables as other systems export them, read through a mapping."""
