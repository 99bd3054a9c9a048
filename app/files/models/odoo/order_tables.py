"""Odoo's tables of sales, purchase and manufacturing orders."""

from app.files.exports.roles import Target
from app.files.models.odoo.headers import (
    ANY_PRODUCT,
    DELIVERED,
    ENDED,
    NOT_CONFIRMED,
    ORDER,
    ORDER_LINES,
    PRODUCT,
    QUANTITY,
    STATUS,
    TEMPLATE,
    UNIT,
    VENDOR,
    dropping,
    of_line,
    of_order,
    optional,
    required,
    under,
    words,
)
from app.files.models.sheets import ModelTable

_LINE = [
    required(
        "product", "text", [*of_line([*PRODUCT, *TEMPLATE]), "Description", "Beschreibung"], ANY_PRODUCT, always=False
    ),
    required("quantity", "number", of_line(QUANTITY), "Units ordered.", always=False),
    optional("unit", "text", of_line(UNIT), "Of the quantities."),
    optional("order", "text", ORDER, "The order's number."),
    optional("status", "text", of_order(STATUS), "Quotations and cancelled orders are left out."),
]
SALES = ModelTable(
    Target(
        "sales_orders",
        [
            *_LINE,
            optional(
                "delivered",
                "number",
                of_line(
                    words(
                        """Delivered Quantity, Delivery Quantity, Delivered, Quantité livrée, Livré, Gelieferte Menge,
                        Liefermenge, Geliefert, qty_delivered"""
                    )
                ),
                "Units to take off the quantity.",
                sums=True,
            ),
            optional(
                "open",
                "number",
                of_line(words("Qty To Deliver, Quantité à livrer, Zu liefernde Menge")),
                "Counts where there is no delivered quantity.",
            ),
            optional(
                "delivery",
                "text",
                "Delivery Status, Statut de livraison, Lieferstatus, Zustellungsstatus",
                "Fully delivered orders are left out.",
            ),
            optional(
                "customer", "text", of_order("Customer, Client, Kunde, partner_id, order_partner_id"), "Who ordered."
            ),
            optional(
                "due",
                "date",
                of_order("Delivery Date, Commitment Date, Date de livraison, Lieferdatum, Liefertermin"),
                "The date promised.",
            ),
            optional(
                "expected",
                "date",
                of_order("Expected Date, Date prévue, Erwartetes Datum, Voraussichtliches Datum"),
                "Counts without a date promised.",
            ),
            optional(
                "ordered",
                "date",
                of_order(
                    """Order Date, Date de la commande, Date de commande, Auftragsdatum, date_order, Creation Date, Date
                    de création, Erstellungsdatum, create_date"""
                ),
                "Counts without either, with the customer lead time.",
            ),
        ],
        "Sales orders with their lines, or the lines alone.",
        ["sale.order"],
    ),
    dropping(status=NOT_CONFIRMED, delivery=DELIVERED),
    marks=("customer", "delivered", "due", "open"),
    parent=("order", "status", "delivery", "customer", "due", "expected", "ordered"),
    signed=("quantity", "delivered", "open"),
)
PURCHASES = ModelTable(
    Target(
        "purchase_orders",
        [
            *_LINE,
            optional(
                "delivered",
                "number",
                of_line(
                    words(
                        """Received Qty, Received Quantity, Received, Quantité reçue, Qté reçue, Reçu, Erhaltene Menge,
                        Erhalten, qty_received"""
                    )
                ),
                "Units to take off the quantity.",
                sums=True,
            ),
            optional(
                "delivery",
                "text",
                "Receipt Status, Statut de réception, Wareneingangsstatus",
                "Fully received orders are left out.",
            ),
            optional("vendor", "text", of_order([*VENDOR, "partner_id"]), "Who delivers."),
            optional(
                "line_due",
                "date",
                under(
                    ORDER_LINES,
                    arrival := words(
                        """Expected Arrival, Receipt Date, Arrivée prévue, Date de réception, Erwartete Ankunft,
                        date_planned"""
                    ),
                ),
                "The line's arrival.",
            ),
            optional("due", "date", arrival, "The order's arrival."),
        ],
        "Open purchase orders with their lines, or the lines alone.",
        ["purchase.order"],
    ),
    dropping(status=NOT_CONFIRMED, delivery=DELIVERED),
    marks=("vendor", "delivered", "due", "line_due"),
    parent=("order", "status", "delivery", "vendor", "due"),
    signed=("quantity", "delivered"),
)
SCHEDULED = words("Scheduled Date, Date prévue, Date planifiée, Geplantes Datum, date_planned_start")
"""The planned start up to Odoo 16, where `date_start` is the real one."""
PRODUCTION = ModelTable(
    Target(
        "manufacturing_orders",
        [
            required("product", "text", PRODUCT, ANY_PRODUCT),
            required(
                "quantity",
                "number",
                [*words("Quantity To Produce, Quantité à produire, Zu produzierende Menge, product_qty"), *QUANTITY],
                "Units.",
                always=False,
            ),
            optional("unit", "text", UNIT, "Of the quantity."),
            optional("order", "text", ORDER[-4:], "Its number."),
            optional("status", "text", STATUS, "Orders that are done or cancelled are left out."),
            optional(
                "start",
                "date",
                [
                    *SCHEDULED,
                    *words("Start, Start Date, Lancer, Démarrer, Début, Date de début, Beginn, Startdatum, date_start"),
                ],
                "As planned.",
            ),
            optional(
                "end",
                "date",
                """End, Scheduled End Date, End Date, Fin, Date de fin, Ende, Enddatum, date_finished,
                date_planned_finished, Deadline, Date limite, Échéance, Frist, date_deadline""",
                "Counts without a start.",
            ),
        ],
        "Manufacturing orders.",
        ["mrp.production"],
    ),
    dropping(status=ENDED),
    marks=("start", "end"),
    parent=("product", "order", "status"),
)
