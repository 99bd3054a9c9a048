"""What Odoo calls its fields and statuses in English, French and German, and their technical names.

A record's first child shares its row, under headers such as `BoM Lines/Component`. The rows of its later children leave
the record's own columns empty.
"""

from collections.abc import Sequence

from app.files.exports.mapping import RowFilter, TableMapping
from app.files.exports.roles import Role, RoleType


def words(text: str) -> list[str]:
    return [" ".join(word.split()) for word in text.split(",")]


def under(parents: Sequence[str], names: Sequence[str]) -> list[str]:
    return [f"{parent}/{name}" for name in names for parent in parents]


ID = words("External ID, ID, .id, Database ID, ID externe, Identifiant externe, Externe ID")
CODE = words("Internal Reference, Référence interne, Interne Referenz, Interne Referenznummer, default_code")
NAME = words("Name, Nom, Bezeichnung")
DISPLAYED = words("Display Name, Nom affiché, Nom d'affichage, Anzeigename")


def reference(text: str) -> list[str]:
    """A column that names a record, or that gives one of its fields."""
    return [*words(text), *under(words(text), [*DISPLAYED, *CODE, *NAME, *ID])]


PRODUCT = reference("Product, Produit, Article, Produkt, product_id")
TEMPLATE = reference("product_tmpl_id, Product Template, Modèle de produit, Produktvorlage")
VARIANT = reference("Product Variant, Variante de produit, Variante d'article, Produktvariante, product_id")
CENTRE = words("Work Center, Work Centre, Poste de travail, Poste de charge, Arbeitsplatz, workcenter_id")
OPERATION = words("Operation, Opération, Vorgang, Arbeitsgang, name")
QUANTITY = words("Quantity, Quantité, Menge, product_uom_qty, product_qty")
UNIT = words(
    """Product Unit of Measure, Unit of Measure, Unit, UoM, Unité de mesure du produit, Unité de mesure de l'article,
    Unité de mesure, Unité, UdM, Produktmengeneinheit, Maßeinheit des Produkts, Mengeneinheit, Maßeinheit, Einheit, ME,
    product_uom_id, product_uom, uom_id"""
)
DURATION = words(
    """Duration, Duration minutes, Manual Duration, Default Duration, Durée, Durée manuelle, Durée par défaut, Dauer,
    Manuelle Dauer, Standarddauer, time_cycle, time_cycle_manual"""
)
MAKING_DAYS = words(
    """Manufacturing Lead Time, Manuf. Lead Time, Délai de fabrication, Durchlaufzeit der Fertigung,
    Fertigungsvorlaufzeit, Vorlaufzeit der Fertigung, Fertigungsdurchlaufzeit, produce_delay"""
)
HOURS = words(
    """Working Hours, Working Time, Heures de travail, Horaires de travail, Temps de travail, Arbeitszeiten,
    Arbeitszeit, Arbeitsstunden, resource_calendar_id, attendance_ids"""
)
STATUS = words("Status, State, Order Status, Statut, État, Statut de la commande, Auftragsstatus")
LOCATION = words("Location, Emplacement, Ort, Lagerort, Standort, location_id")
ORDER = words(
    """Order Reference, Référence de commande, Référence de la commande, Référence commande, Auftragsreferenz,
    Bestellreferenz, order_id, Number, Numéro, Nummer, Reference, Référence, Referenz, name"""
)
VENDOR = words("Vendor, Fournisseur, Lieferant")

BILL_LINES = words(
    """BoM Lines, Lignes de nomenclature, Lignes de la nomenclature, Stücklistenpositionen, Stücklistenzeilen,
    bom_line_ids"""
)
COMPONENTS = under(BILL_LINES, words("Component, Composant, Komponente, product_id"))
COMPONENT = under(BILL_LINES, reference("Component, Composant, Komponente, product_id, Product, Produit, Produkt"))
_OPERATIONS = words("Operations, Opérations, Vorgänge, Arbeitsgänge, operation_ids")
_LINE_OPERATIONS = under(BILL_LINES, [*_OPERATIONS, *words("Consumed in Operation, operation_id")])
STEPS = [*_OPERATIONS, *_LINE_OPERATIONS]
ORDER_LINES = words(
    """Order Lines, Lignes de commande, Lignes de la commande, Auftragspositionen, Auftragszeilen, Bestellpositionen,
    Bestellzeilen, order_line"""
)
VENDORS = words("Vendors, Fournisseurs, Lieferanten, seller_ids")

NOT_CONFIRMED = words(
    """draft, sent, cancel, Quotation, Quotation Sent, Cancelled, Canceled, Devis, Devis envoyé, Envoyé, Annulé,
    Annulée, Angebot, Angebot gesendet, Angebot versendet, Abgebrochen, Storniert, RFQ, RFQ Sent, To Approve, Demande de
    prix, À approuver, Angebotsanfrage, Angebotsanfrage gesendet, Zu genehmigen"""
)
CONFIRMED = words(
    """sale, purchase, done, Sales Order, Purchase Order, Locked, Bon de commande, Commande client, Commande
    fournisseur, Bon de commande fournisseur, Verrouillé, Bloqué, Verkaufsauftrag, Auftrag, Bestellung, Gesperrt"""
)
ENDED = words(
    "done, cancel, Cancelled, Canceled, Fait, Terminé, Annulé, Erledigt, Abgeschlossen, Abgebrochen, Storniert"
)
UNDER_WAY = words(
    """draft, confirmed, planned, progress, to_close, In Progress, Brouillon, Confirmé, Planifié, En cours, À clôturer,
    Entwurf, Bestätigt, Geplant, In Bearbeitung, In Arbeit, Abzuschließen, Zu schließen"""
)
DELIVERED = words("full, Fully Delivered, Fully Received, Entièrement livré, Entièrement reçu, Vollständig geliefert")


def optional(name: str, type_: RoleType, headers: str | Sequence[str], about: str, *, sums: bool = False) -> Role:
    return Role(name, type_, words(headers) if isinstance(headers, str) else headers, about=about, adds_up=sums)


def required(name: str, type_: RoleType, headers: Sequence[str], about: str, *, always: bool = True) -> Role:
    return Role(name, type_, headers, True, about, adds_up=name == "quantity", may_be_empty=not always)


def dropping(**columns: Sequence[str]) -> TableMapping:
    return TableMapping(filters=[RowFilter(column=role, drop=list(values)) for role, values in columns.items()])


def of_line(names: Sequence[str]) -> list[str]:
    """Orders are exported with their lines, or the lines by themselves."""
    return [*under(ORDER_LINES, names), *names]


def of_order(text: str | Sequence[str]) -> list[str]:
    names = words(text) if isinstance(text, str) else text
    return [*names, *under(ORDER[:7], names)]


ACTIVE = optional("active", "flag", "Active, Actif, Aktiv", "An archived record is left out.")
ANY_PRODUCT = "A code, a name, `[code] name` or an ID."
