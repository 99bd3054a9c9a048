"""What ERPs, planning systems and telephone systems call things, the likeliest first.

They are in English, French and German, with the commonest in Spanish, Italian and Dutch. Case, accents, spaces and
punctuation never matter.
"""


def _words(text: str) -> tuple[str, ...]:
    return tuple(" ".join(word.split()) for word in text.split(","))


ITEM = _words(
    """item, item id, item code, item number, item no, product id, product code, product number, sku, material,
    material number, part number, part no, stock code, article, code article, Artikelnummer, Artikel, Artikelnr,
    product, produit, Produkt, référence, artículo, articolo, producto, order lines/product"""
)
ORDER = _words(
    """order, order id, order number, order no, order nr, order #, order reference, order ref, sales order,
    sales order number, sales order no, sales document, SO, SO number, commande, n° de commande, numéro de commande,
    n° commande, référence commande, Auftrag, Auftragsnummer, Auftragsnr, Auftragsreferenz, Kundenauftrag,
    Verkaufsbeleg, Belegnummer, Bestellnummer, pedido, ordine, ordernummer, document no, document number,
    reference, id"""
)
DUE = _words(
    """due, due date, delivery date, requested delivery date, requested date, request date, required date, need date,
    confirmed delivery date, promised date, commitment date, ship date, shipment date, shipping date, scheduled date,
    expected date, deadline, échéance, date d'échéance, date de livraison, date livraison, livraison, date souhaitée,
    Liefertermin, Lieferdatum, Wunschtermin, Wunschlieferdatum, Bedarfstermin, Termin, fecha de entrega, fecha entrega,
    data consegna, data di consegna, leverdatum"""
)
DATE = _words(
    """period, période, date, Datum, fecha, data, day, jour, Tag, week start, week, semaine, Woche, KW, month, mois,
    Monat, Periode, time, bucket"""
)
ORDERED_ON = _words("order date, date de commande, Auftragsdatum, Bestelldatum, creation date, document date")
OPEN_QUANTITY = _words(
    """open quantity, open qty, outstanding quantity, outstanding qty, remaining quantity, remaining qty,
    qty to deliver, quantity to deliver, reste à livrer, quantité restante, offene Menge, Restmenge"""
)
QUANTITY = _words(
    """quantity, qty, order quantity, order qty, ordered quantity, ordered qty, quantity ordered, qty ordered, ordered,
    order lines/quantity, quantité, qté, quantité commandée, qté commandée, Menge, Auftragsmenge, Bestellmenge,
    cantidad, quantità, aantal, demand, demande, Bedarf, forecast, forecast quantity, forecast qty, prévision,
    prévisions, Prognose, units, Anzahl"""
)
VALUE = _words("value, valeur, Wert")
"""A quantity only where nothing else could be, since it is as often money."""
MONEY = _words("price, unit price, amount, total, net value, revenue, cost, prix, montant, Preis, Betrag, Umsatz")
DELIVERED = _words(
    """delivered quantity, delivered qty, quantity delivered, qty delivered, shipped quantity, shipped qty,
    quantity shipped, qty shipped, order lines/delivered quantity, quantité livrée, qté livrée, gelieferte Menge"""
)
CUSTOMER = _words(
    """customer, customer name, client, Kunde, Kundenname, cliente, klant, sold-to party, customer id, customer no,
    customer code, Kundennummer"""
)
PRIORITY = _words("priority, priorité, Priorität")
STATUS = _words("line status, status, order status, state, statut, état, estado, stato")
UNIT = _words("unit, unit of measure, UoM, sales unit, unité, unité de mesure, Einheit, Mengeneinheit, ME, unidad")
FIGURE = _words("key figure, key figures, field, figure, measure, data series, Kennzahl, indicateur, champ, donnée")
FIRST_DAY = _words("from, first day, start, start date, du, de, début, date de début, von")
LAST_DAY = _words("to, last day, end, end date, au, à, fin, date de fin, bis")
IN_STOCK = _words(
    """counted quantity, on hand, quantity on hand, qty on hand, on hand quantity, unrestricted, stock, inventory,
    closing stock, quantité en stock, Bestand, Lagerbestand, frei verwendbar, gezählte Menge, existencias, giacenza"""
)

NOT_OPEN = _words(
    """cancelled, canceled, cancel, void, voided, deleted, rejected, closed, complete, completed, done, delivered,
    fully delivered, shipped, fulfilled, invoiced, annulé, annulée, livré, livrée, soldé, soldée, clôturé, clôturée,
    terminé, terminée, facturé, facturée, expédié, expédiée, storniert, abgesagt, abgebrochen, geliefert, erledigt,
    abgeschlossen, fakturiert, cancelado, anulado, entregado, cerrado, annullato, evaso, geannuleerd, geleverd"""
)
"""The statuses of an order line that calls for nothing more."""
FORECAST = _words("forecast, fcst, prévision, Prognose, previsión, previsione")
DEMAND = (*FORECAST, *_words("demand, Bedarf"))
"""Parts of the name of a key figure that states demand."""
NOT_DEMAND = _words("error, accuracy, bias, last year, prior, previous, actual, history, revenue, value, dependent")
OTHER_FIGURES = _words("stock, inventory, receipts, supply, production, actual, sales, Bestand")

INTERVAL = _words(
    """interval start, start interval, interval start time, interval, time interval, start time, time, time of day,
    half hour, quarter hour, slot, time slot, period, date time, timestamp, start, from, hour, heure, tranche horaire,
    tranche, créneau, période, intervalle, début, Intervall, Uhrzeit, Zeit, Beginn, von, hora, intervalo, ora, tijd"""
)
INTERVAL_END = _words("interval end, end interval, interval end time, end time, end, to, fin, Ende, bis")
DAY = _words("date, Datum, fecha, data, day, jour, Tag")
SCENARIO = _words("scenario, day, weekday, day of week, jour, Wochentag, Tag")
ARRIVALS = _words(
    """offered, calls offered, offered calls, contacts offered, offer, NCO, contacts queued, contacts incoming,
    calls presented, presented, calls received, received, incoming calls, incoming, inbound calls, arrivals, calls,
    call volume, total calls, contacts, volume, appels présentés, appels reçus, appels entrants, appels, angeboten,
    angebotene Anrufe, eingehende Anrufe, Anrufe, llamadas recibidas, llamadas, chiamate"""
)
PEOPLE = _words("demand, people, people needed, required, agents required, staff required, besoin, demande, Bedarf")
HANDLING = _words(
    """handling seconds, AHT, average handle time, average handling time, avg handle time, avg handling time,
    avg handle, handling time, handle time, DMT, durée moyenne de traitement, durée de traitement, Bearbeitungszeit,
    durchschnittliche Bearbeitungszeit, TMO, AHT s, AHT sec, AHT secs, AHT seconds, AHT min, AHT minutes"""
)
