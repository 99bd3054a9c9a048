"""Odoo's standard units of measure, in English, French and German."""

from app.files.exports.ids import loosely
from app.files.models.odoo.headers import words
from app.files.sheets.names import fold

_SIZES: dict[str, dict[float, str]] = {
    "count": {
        1: "Units, Unit, Unité, Unités, Einheit, Einheiten, Einheit(en), Stück, Stk, pcs, piece, pieces, pièce, pièces",
        12: "Dozens, Dozen, Douzaine, Douzaines, Dutzend, Dutzende",
    },
    "mass": {
        1e-6: "mg",
        0.001: "g",
        1: "kg",
        1000: "t, Ton, Tonne, Tonnes",
        0.45359237: "lb, lbs",
        0.028349523125: "oz",
    },
    "volume": {0.001: "ml", 0.01: "cl", 1: "L, Liter, Liters, Litre, Litres", 100: "hl", 1000: "m3"},
    "length": {0.001: "mm", 0.01: "cm", 1: "m", 1000: "km", 0.0254: "in", 0.3048: "ft"},
}
_UNITS = {
    fold(name): (measure, size)
    for measure, sizes in _SIZES.items()
    for size, text in sizes.items()
    for name in words(text)
}


def is_counted(unit: str | None) -> bool:
    """A database without units of measure counts everything in pieces."""
    return unit is None or _UNITS.get(fold(unit)) == ("count", 1)


def factor(unit: str, into: str) -> float | None:
    """None unless they are the same, or standard units of one measure."""
    if loosely(unit) == loosely(into):
        return 1
    own, other = _UNITS.get(fold(unit)), _UNITS.get(fold(into))
    return own[1] / other[1] if own and other and own[0] == other[0] else None
