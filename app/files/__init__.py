"""Files and bytes in, plan documents out."""
