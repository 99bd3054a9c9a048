"""A made-up creamery as Odoo exports it, and a made-up joinery as a frePPLe workbook."""

import datetime as dt
import io

import openpyxl

from app.files.models.reading import require_model
from tests.files.exports.samples import opened
from tests.files.sheets import faults

SETTINGS = {"Planwell settings.csv": "Setting,Value\nStart,2027-03-01\nDays,7\nWeeks,2\n"}

HEADERS = {
    "en": {
        "product.template": "Name,Internal Reference,Product Type,Unit of Measure,Cost,Sales Price,Routes",
        "mrp.bom": (
            "ID,Product,Quantity,BoM Type,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure"
        ),
        "mrp.routing.workcenter": "Operation,Work Center,Manual Duration,Bill of Material/ID",
        "mrp.workcenter": "Work Center,Code,Setup Time,Cost per hour",
        "stock.quant": "Product,Location,Inventoried Quantity",
        "stock.warehouse.orderpoint": "Product,Min Quantity,Max Quantity,Multiple Quantity",
        "sale.order": (
            "Order Reference,Customer,Status,Delivery Date,Order Lines/Product,"
            "Order Lines/Quantity,Order Lines/Delivered Quantity"
        ),
        "purchase.order": "Order Reference,Vendor,Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity",
        "mrp.production": "Reference,Product,Quantity To Produce,Start,State,Components/Product",
    },
    "fr": {
        "product.template": "Nom,Référence interne,Type de produit,Unité de mesure,Coût,Prix de vente,Routes",
        "mrp.bom": (
            "ID,Produit,Quantité,Type de nomenclature,Lignes de nomenclature/Composant,"
            "Lignes de nomenclature/Quantité,Lignes de nomenclature/Unité de mesure"
        ),
        "mrp.routing.workcenter": "Opération,Poste de travail,Durée manuelle,Nomenclature/ID",
        "mrp.workcenter": "Poste de travail,Code,Temps de préparation,Coût par heure",
        "stock.quant": "Produit,Emplacement,Quantité inventoriée",
        "stock.warehouse.orderpoint": "Produit,Quantité min,Quantité max,Quantité multiple",
        "sale.order": (
            "Référence de commande,Client,Statut,Date de livraison,Lignes de commande/Produit,"
            "Lignes de commande/Quantité,Lignes de commande/Quantité livrée"
        ),
        "purchase.order": (
            "Référence de commande,Fournisseur,Statut,Arrivée prévue,"
            "Lignes de commande/Produit,Lignes de commande/Quantité"
        ),
        "mrp.production": "Référence,Produit,Quantité à produire,Début,État,Composants/Produit",
    },
    "de": {
        "product.template": "Name,Interne Referenz,Produktart,Maßeinheit,Kosten,Verkaufspreis,Routen",
        "mrp.bom": (
            "ID,Produkt,Menge,Stücklistentyp,Stücklistenpositionen/Komponente,"
            "Stücklistenpositionen/Menge,Stücklistenpositionen/Maßeinheit"
        ),
        "mrp.routing.workcenter": "Vorgang,Arbeitsplatz,Manuelle Dauer,Stückliste/ID",
        "mrp.workcenter": "Arbeitsplatz,Code,Rüstzeit,Kosten pro Stunde",
        "stock.quant": "Produkt,Lagerort,Gezählte Menge",
        "stock.warehouse.orderpoint": "Produkt,Mindestmenge,Höchstmenge,Vielfache Menge",
        "sale.order": (
            "Auftragsreferenz,Kunde,Status,Lieferdatum,Auftragspositionen/Produkt,"
            "Auftragspositionen/Menge,Auftragspositionen/Gelieferte Menge"
        ),
        "purchase.order": (
            "Bestellreferenz,Lieferant,Status,Erwartete Ankunft,Bestellpositionen/Produkt,Bestellpositionen/Menge"
        ),
        "mrp.production": "Referenz,Produkt,Zu produzierende Menge,Beginn,Status,Komponenten/Produkt",
    },
}
WORDS = {
    "en": ("Units", "Manufacture", "Service", "Sales Order", "Quotation", "Purchase Order", "Confirmed", "Done"),
    "fr": ("Unité(s)", "Produire", "Service", "Bon de commande", "Devis", "Bon de commande", "Confirmé", "Fait"),
    "de": (
        "Einheiten",
        "Fertigung",
        "Dienstleistung",
        "Verkaufsauftrag",
        "Angebot",
        "Bestellung",
        "Bestätigt",
        "Erledigt",
    ),
}
ROWS = {
    "product.template": """
Lemon pot,P1,,{0},0.5,1.2,{1}
Plain pot,P2,,{0},0.4,1,{1}
Base,B1,,kg,0.9,,{1}
Milk,,,L,0.5,,
Cup,C1,,{0},0.05,,
Spoon,S1,,{0},0.02,0.1,
Delivery,,{2},{0},,5,""",
    "mrp.bom": """
11,[P1] Lemon pot,100,,[B1] Base,12500,g
,,,,[C1] Cup,100,{0}
12,[P2] Plain pot,100,,[B1] Base,15,kg
,,,,[C1] Cup,100,{0}
13,[B1] Base,50,,Milk,55,L""",
    "mrp.routing.workcenter": """
Fill,Filler,20,11
Pack,Packing,5,11
Fill,Filler,10,12
Pack,Packing,15,12
Heat,Vat,30,13""",
    "mrp.workcenter": "\nFiller,F,0,60\nPacking,K,0,\nVat,V,45,",
    "stock.quant": """
[P1] Lemon pot,WH/Stock,40
[P1] Lemon pot,WH/Cold,60
[P1] Lemon pot,Partners/Customers,900
Milk,WH/Stock,200
[C1] Cup,WH/Stock,5000""",
    "stock.warehouse.orderpoint": "\n[P2] Plain pot,120,600,12",
    "sale.order": """
S1,Shop 1,{3},2027-03-03 09:00:00,[P1] Lemon pot,500,100
,,,,[P2] Plain pot,240,0
,,,,Delivery,1,0
S2,Shop 2,{4},2027-03-04 09:00:00,[P1] Lemon pot,9000,0
,,,,[P2] Plain pot,9000,0
S3,Shop 2,{3},2027-03-10 09:00:00,[P1] Lemon pot,800,0
,,,,,,
,,,,[S1] Spoon,50,0
,,,,[P2] Plain pot,60,60""",
    "purchase.order": "\nPO1,Farm 1,{5},2027-03-02 06:00:00,Milk,300",
    "mrp.production": """
MO/1,[P1] Lemon pot,200,2027-03-02 08:00:00,{6},[B1] Base
,,,,,[C1] Cup
MO/0,[P1] Lemon pot,700,2027-02-20 08:00:00,{7},[B1] Base
,,,,,[C1] Cup""",
}


def creamery(language="en", **changed):
    """A keyword replaces a file, and None drops it: `mrp_bom` stands for `mrp.bom.csv`."""
    files = {f"{name}.csv": HEADERS[language][name] + rows.format(*WORDS[language]) for name, rows in ROWS.items()}
    files |= SETTINGS | {f"{name.replace('_', '.')}.csv": text for name, text in changed.items()}
    return {name: text for name, text in files.items() if text is not None}


def joinery(**changed):
    """A keyword replaces or adds a sheet: `sales_order` stands for `sales order`."""
    week = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
    sheets = {
        "parameter": [["name", "value"], ["currentdate", "2027-03-01 00:00:00"]],
        "item": [["name", "cost"], ["shelf", 40], ["board", 8], ["plank", 12], ["peg", 0.1]],
        "location": [["name", "available"], ["works", "days"], ["depot", None]],
        "calendar": [["name", "default value"], ["days", 0]],
        "calendar bucket": [
            ["calendar", "start date", "end date", "value", "priority", *week, "start time", "end time"],
            ["days", dt.date(2020, 1, 1), dt.date(2030, 1, 1), 1, 9, *[True] * 5, False, False, "7:00:00", "15:59:59"],
            ["days", dt.date(2020, 1, 1), dt.date(2030, 1, 1), 0, 5, *[True] * 7, dt.time(11), dt.time(12)],
            ["days", dt.date(2027, 3, 5), dt.date(2027, 3, 6), 0, 1, *[True] * 7, "00:00:00", "23:59:59"],
        ],
        "resource": [["name", "location", "maximum"], ["saw", "works", 1], ["bench", "works", 1], ["crew", "works", 3]],
        "operation": [
            ["name", "type", "item", "location", "duration", "duration per unit", "owner", "size maximum"],
            ["cut", "time_per", None, "works", 900, 240, None, None],
            ["make shelf", "routing", "shelf", "works", None, None, None, 25],
            ["join", "time_per", None, "works", 0, 600, "make shelf", None],
            ["dry", "fixed_time", None, "works", 7200, None, "make shelf", None],
        ],
        "operation material": [
            ["operation", "item", "quantity"],
            *(["cut", "board", 4], ["cut", "plank", -1], ["join", "board", -3], ["join", "peg", -8]),
        ],
        "operation resource": [
            ["operation", "resource", "quantity"],
            ["cut", "saw", 1],
            ["join", "bench", 1],
            ["join", "crew", 2],
        ],
        "buffer": [
            ["item", "location", "onhand"],
            ["plank", "works", 100],
            ["shelf", "works", 2],
            ["shelf", "depot", 3],
        ],
        "item supplier": [["item", "supplier", "lead time", "size multiple"], ["peg", "Mill 1", "2 00:00:00", 500]],
        "item distribution": [["item", "location", "origin", "lead time"], ["shelf", "depot", "works", 86400]],
        "sales order": [
            ["name", "item", "location", "status", "quantity", "due"],
            ["A", "shelf", "works", "open", 45, dt.date(2027, 3, 4)],
            ["B", "shelf", "depot", "open", 20, dt.date(2027, 3, 11)],
            ["C", "shelf", "works", "closed", 99, dt.date(2027, 2, 1)],
        ],
        "manufacturing order": [
            ["reference", "operation", "start date", "quantity", "status"],
            ["M1", "cut", dt.datetime(2027, 3, 2, 7), 5, "confirmed"],
            ["M2", "cut", dt.datetime(2027, 3, 3, 7), 50, "proposed"],
        ],
    }
    sheets |= {name.replace("_", " "): rows for name, rows in changed.items()}
    return {"joinery.xlsx": workbook({title: rows for title, rows in sheets.items() if rows})}


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def model(files, *tables):
    return require_model(opened(files, {"tables": list(tables)} if tables else None))


def plan(files, *tables):
    return model(files, *tables).imported.document


def refused(files, *tables):
    return faults(lambda: model(files, *tables))


def by_id(document, *sections):
    return {entry["id"]: entry for section in sections or ("items", "materials") for entry in document.get(section, ())}


def on_lines(document):
    """Each product's figures, by its line and item."""
    return {(line["id"], each["item"]): each for line in document["lines"] for each in line["products"]}


def noted(found, words):
    """The names of the one note that has those words."""
    [names] = [list(names) for note, names in found.notes.names.items() if words in note.sentence]
    return names
