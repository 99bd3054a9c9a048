"""The methods of the VIF thesis. They are what `auto` is measured against."""
