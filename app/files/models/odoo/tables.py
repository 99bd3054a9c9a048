"""Odoo's tables of products, bills, work centres and stock, and the list of all its tables."""

from app.files.exports.roles import Target
from app.files.exports.table import key_of
from app.files.models.odoo.calendars import CALENDARS
from app.files.models.odoo.headers import (
    ACTIVE,
    ANY_PRODUCT,
    BILL_LINES,
    CENTRE,
    CODE,
    COMPONENT,
    COMPONENTS,
    DISPLAYED,
    DURATION,
    HOURS,
    ID,
    LOCATION,
    MAKING_DAYS,
    NAME,
    OPERATION,
    PRODUCT,
    QUANTITY,
    STEPS,
    TEMPLATE,
    UNIT,
    VARIANT,
    VENDOR,
    VENDORS,
    optional,
    reference,
    required,
    under,
    words,
)
from app.files.models.odoo.order_tables import PRODUCTION, PURCHASES, SALES
from app.files.models.sheets import ModelTable, title_fit
from app.files.sheets.grid import Grid

PRODUCTS = ModelTable(
    Target(
        "products",
        [
            required("name", "text", [*NAME, *DISPLAYED, *PRODUCT[:4]], "The product's name."),
            optional("code", "text", CODE, "Its id in the plan. Without one, its name is."),
            optional("id", "text", ID, "By which other tables may name it."),
            optional(
                "type",
                "text",
                "Product Type, Type de produit, Type d'article, Produktart, Produkttyp, detailed_type",
                "Services are left out.",
            ),
            optional("unit", "text", UNIT, "Of its stock."),
            optional("cost", "number", "Cost, Coût, Kosten, Einkaufspreis, standard_price", "Money for a unit."),
            optional(
                "price",
                "number",
                "Sales Price, Prix de vente, Verkaufspreis, list_price, lst_price",
                "Money for a unit.",
            ),
            optional("routes", "text", "Routes, Routen, route_ids", "Whether a product without a bill is made."),
            optional(
                "on_hand",
                "number",
                """Quantity On Hand, On Hand, Quantité en stock, En stock, Bestandsmenge, Vorrätige Menge, Vorrätig,
                qty_available""",
                "Counts where there is no table of stock.",
                sums=True,
            ),
            optional("making_days", "number", MAKING_DAYS, "From the start of an order to its end."),
            optional(
                "customer_days",
                "number",
                """Customer Lead Time, Délai de livraison au client, Délai client, Auslieferungszeit, Kundenvorlaufzeit,
                sale_delay""",
                "From a sales order without a delivery date to its delivery.",
            ),
            optional(
                "shelf_life",
                "number",
                "Expiration Date, Expiration Time, Date d'expiration, Ablaufdatum, expiration_time",
                "Days.",
            ),
            optional(
                "variant",
                "text",
                """Variant Values, Attribute Values, Valeurs de la variante, Valeurs d'attribut, Variantenwerte,
                Attributwerte, product_template_variant_value_ids""",
                "Such as `Flavour: Lemon`.",
            ),
            optional("vendor", "text", [*under(VENDORS, [*VENDOR, "partner_id"]), *VENDORS], "The first one counts."),
            optional(
                "vendor_days",
                "number",
                under(
                    VENDORS,
                    words("Delivery Lead Time, Lead Time, Délai de livraison, Lieferzeit, Liefervorlaufzeit, delay"),
                ),
                "That vendor's lead time.",
            ),
            ACTIVE,
        ],
        "Products or their variants.",
        words("product.template, product.product"),
    ),
    marks=("code", "cost", "price", "routes", "on_hand", "type"),
    parent=("name", "code", "id"),
    signed=("on_hand",),
)
BILLS = ModelTable(
    Target(
        "bills",
        [
            required("product", "text", [*TEMPLATE, *PRODUCT], ANY_PRODUCT),
            required("component", "text", COMPONENT, ANY_PRODUCT, always=False),
            required("quantity", "number", under(BILL_LINES, QUANTITY), "Of the component.", always=False),
            optional("unit", "text", under(BILL_LINES, UNIT), "Of that quantity."),
            optional("stock_unit", "text", under(COMPONENTS, UNIT), "The component's own, if the products state none."),
            optional(
                "only_for",
                "text",
                under(
                    BILL_LINES,
                    words(
                        """Apply on Variants, Appliquer aux variantes, Auf Varianten anwenden,
                        bom_product_template_attribute_value_ids"""
                    ),
                ),
                "The variants that need the component.",
            ),
            optional("variant", "text", VARIANT, "The one variant that the bill is for."),
            optional("output", "number", QUANTITY, "What the bill makes. Absent: 1."),
            optional("output_unit", "text", UNIT, "Of the output."),
            optional(
                "type",
                "text",
                "BoM Type, Type de nomenclature, Stücklistentyp, Stücklistenart",
                "Made, a kit or subcontracted.",
            ),
            optional("id", "text", ID, "By which operations may name it."),
            optional("reference", "text", "Reference, Référence, Referenz, code", "By which operations may name it."),
            optional(
                "sequence",
                "number",
                "Sequence, Séquence, Reihenfolge, Sequenz",
                "Of a product's bills, the lowest counts.",
            ),
            optional("making_days", "number", MAKING_DAYS, "From the start of an order to its end."),
            optional("operation", "text", [*under(STEPS, OPERATION), *STEPS], "Its name."),
            optional("work_centre", "text", under(STEPS, CENTRE), "The operation's."),
            optional("duration", "cell", under(STEPS, DURATION), "The operation's minutes."),
            ACTIVE,
        ],
        "Bills of materials, with their lines and perhaps their operations.",
        ["mrp.bom"],
    ),
    marks=("component",),
    parent=("product", "id", "reference"),
    signed=("sequence",),
)
OPERATIONS = ModelTable(
    Target(
        "operations",
        [
            required(
                "bill",
                "text",
                reference("Bill of Material, Bill of Materials, BoM, Nomenclature, Stückliste, bom_id"),
                "Its ID, its reference or its product.",
            ),
            required("work_centre", "text", [*CENTRE, *under(CENTRE, [*NAME, "Code", *ID])], "Its name, code or ID."),
            required("duration", "cell", DURATION, "Minutes for one cycle.", always=False),
            optional("operation", "text", OPERATION, "Its name."),
            ACTIVE,
        ],
        "The operations of the bills.",
        ["mrp.routing.workcenter"],
    ),
    marks=("bill",),
)
WORK_CENTRES = ModelTable(
    Target(
        "work_centres",
        [
            required("name", "text", [*CENTRE, *NAME], "Its id in the plan."),
            optional("code", "text", "Code", "By which operations may name it."),
            optional("id", "text", ID, "By which operations may name it."),
            optional(
                "capacity",
                "number",
                "Capacity, Capacité, Kapazität, default_capacity",
                "The units that one cycle makes.",
            ),
            optional(
                "efficiency",
                "number",
                "Time Efficiency, Efficacité temporelle, Efficacité, Rendement, Zeiteffizienz, Effizienz",
                "Percent.",
            ),
            optional(
                "setup",
                "cell",
                """Setup Time, Time before prod., Temps de préparation, Temps de configuration, Temps avant prod.,
                Rüstzeit, Einrichtungszeit, time_start""",
                "Minutes.",
            ),
            optional(
                "cleanup",
                "cell",
                """Cleanup Time, Time after prod., Temps de nettoyage, Temps après prod., Reinigungszeit, Aufräumzeit,
                time_stop""",
                "Minutes.",
            ),
            optional(
                "cost_per_hour",
                "number",
                "Cost per hour, Hourly processing cost, Coût par heure, Coût horaire, Kosten pro Stunde, costs_hour",
                "Money.",
            ),
            optional(
                "alternatives",
                "text",
                """Alternative Workcenters, Alternative Work Centers, Postes de travail alternatifs, Alternative
                Arbeitsplätze, alternative_workcenter_ids""",
                "Those that can take its operations.",
            ),
            optional("hours", "text", [*HOURS, *under(HOURS, NAME)], "Their name in the table of working hours."),
            ACTIVE,
        ],
        "Work centres.",
        ["mrp.workcenter"],
    ),
    marks=("code", "capacity", "efficiency", "setup", "cost_per_hour", "alternatives"),
    parent=("name", "code", "id"),
)
STOCK = ModelTable(
    Target(
        "stock",
        [
            required("product", "text", PRODUCT, ANY_PRODUCT),
            required(
                "quantity",
                "number",
                words(
                    """Quantity, On Hand Quantity, Quantity On Hand, On Hand, Inventoried Quantity, Quantité, Quantité
                    en stock, Quantité inventoriée, Menge, Vorrätige Menge, Bestandsmenge, Inventarisierte Menge,
                    Counted Quantity, Quantité comptée, Gezählte Menge, product_qty, inventory_quantity"""
                ),
                "Units.",
                always=False,
            ),
            optional("location", "text", LOCATION, "Virtual and partners' locations are left out."),
            optional("lot", "text", "Lot/Serial Number, Lot/numéro de série, Los/Seriennummer, lot_id", "Its number."),
            optional(
                "expires",
                "date",
                "Removal Date, Expiration Date, Date d'enlèvement, Date d'expiration, Entnahmedatum, Ablaufdatum",
                "The lot's last day.",
            ),
        ],
        "Stock on hand.",
        words("stock.quant, stock.inventory.line"),
    ),
    marks=("location", "lot", *words("Inventoried Quantity, Counted Quantity, Quantité inventoriée, Gezählte Menge")),
    signed=("quantity",),
)
RULES = ModelTable(
    Target(
        "reordering_rules",
        [
            required("product", "text", PRODUCT, ANY_PRODUCT),
            required(
                "minimum",
                "number",
                words(
                    """Min Quantity, Min, Minimum Quantity, Quantité min, Quantité minimale, Mindestmenge, Min. Menge,
                    Mindestbestand, product_min_qty"""
                ),
                "The safety stock.",
                always=False,
            ),
            optional(
                "multiple",
                "number",
                """Multiple Quantity, Quantité multiple, Multiple de quantité, Vielfache Menge, Mehrfachmenge,
                qty_multiple""",
                "Of a run or a purchase.",
            ),
            optional(
                "on_hand",
                "number",
                "On Hand, En stock, Vorrätig, qty_on_hand",
                "Counts where no other table has the stock.",
                sums=True,
            ),
            optional("location", "text", LOCATION, "The minimums of all locations add up."),
            ACTIVE,
        ],
        "Reordering rules.",
        ["stock.warehouse.orderpoint"],
    ),
    marks=("minimum",),
    signed=("minimum", "on_hand"),
)
TABLES = (PRODUCTS, BILLS, OPERATIONS, WORK_CENTRES, CALENDARS, STOCK, RULES, SALES, PURCHASES, PRODUCTION)
OTHERS = words(
    """mrp.workorder, stock.move, stock.picking, product.supplierinfo, product.category, res.partner, uom.uom,
    resource.calendar.leaves, resource.calendar.attendance"""
)
_COMPONENT_KEYS = frozenset(map(key_of, COMPONENT))


def is_odoo(grids: list[Grid]) -> bool:
    """By the name of a model in a file's name, or by the header of a bill's component."""
    titles = [title for table in (PRODUCTS, BILLS) for title in table.target.titles]
    cells = (cell for grid in grids for row in grid.rows[:30] for cell in row[:100] if isinstance(cell, str))
    return any("." in grid.title and title_fit(grid, titles) for grid in grids) or any(
        "/" in cell and key_of(cell) in _COMPONENT_KEYS for cell in cells
    )
