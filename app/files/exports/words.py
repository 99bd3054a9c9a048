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
    sales order number, sales order no, sales order id, order num, sales document, sales doc, SO, SO no, SO number,
    commande, n° de commande, numéro de commande, n° commande, référence commande, Auftrag, Auftragsnummer, Auftragsnr,
    Auftragsreferenz, Kundenauftrag, Verkaufsbeleg, Belegnummer, Bestellnummer, pedido, ordine, ordernummer,
    document no, document number, reference, id"""
)
DUE = _words(
    """due, due date, delivery date, requested delivery date, requested date, request date, required date, need date,
    confirmed delivery date, promised date, commitment date, ship date, shipment date, shipping date, scheduled date,
    expected date, deadline, échéance, date d'échéance, date de livraison, date livraison, livraison, date souhaitée,
    Liefertermin, Lieferdatum, Wunschtermin, Wunschlieferdatum, Bedarfstermin, Termin, fecha de entrega, fecha entrega,
    data consegna, data di consegna, leverdatum"""
)
YEAR = _words("year, yr, année, Jahr, año, anno, jaar")
MONTH = _words("month, mois, Monat, mes, mese, maand")
WEEK = _words(
    """week, wk, week number, week no, year week, year/week, calendar week, ISO week, delivery week, CW, KW, semaine,
    Woche, Kalenderwoche, Lieferwoche, semana, settimana"""
)
WEEK_START = _words("week start, week starting, week commencing, week beginning, week of, week start date, w/c")
WEEK_END = _words("week end, week ending, week end date, week ending date, w/e")
DATE = (
    *_words("period, période, date, Datum, fecha, data, day, jour, Tag, Periode"),
    *WEEK_START,
    *WEEK_END,
    *WEEK,
    *MONTH,
    *_words("time, bucket"),
)
ORDERED_ON = _words(
    "order date, date de commande, Auftragsdatum, Bestelldatum, creation date, document date, created at, created on"
)
PART_OF_DUE = _words("due, deliv, ship, dispatch, despatch, req, promis, need, livr, souhait, liefer, wunsch, entreg")
PART_OF_PAST = _words("creat, modif, updat, chang, cancel, paid, invoice, actual, last, angelegt, geändert, erfasst")
"""Of the header of a date that is not when an order is due."""
PART_OF_QUANTITY = _words("quantit, qty, qté, menge, cantidad, aantal")
WORD_OF_CODE = _words(
    "id, no, nr, num, number, code, #, line, pos, position, index, year, plant, Werk, store, site, type"
)
WORD_OF_OTHER_NUMBER = _words(
    """price, cost, value, amount, revenue, net, discount, rate, percent, %, weight, days, prix, montant, Preis, Wert,
    Betrag, Umsatz, importe"""
)
WORD_OF_OPEN = _words(
    """open, outstanding, remaining, remainder, balance, pending, unshipped, undelivered, restant, restante, reste,
    reliquat, offen, offene, Rest, pendiente, residua"""
)
WORD_BESIDE_OPEN = _words(
    "quantity, qty, qté, quantité, Menge, cant, cantidad, units, cases, order, line, due, to, deliver, ship, à, livrer"
)
WORD_OF_UNITS = _words("units, sold, sales, cases, pieces, volume")
WORD_OF_DELIVERED = _words(
    "delivered, shipped, dispatched, despatched, fulfilled, livré, livrée, geliefert, gelieferte, entregada, geleverd"
)
CONFIRMED = _words("confirmed quantity, confirmed qty, bestätigte Menge, quantité confirmée")
POSITION = _words("sales document item, SD item, position, pos, line, line no, line number, order line, poste")
OPEN_QUANTITY = _words(
    """open quantity, open qty, outstanding quantity, outstanding qty, remaining quantity, remaining qty,
    qty to deliver, quantity to deliver, deliver remainder, quantity remaining, qty remaining, qty open, balance qty,
    reste à livrer, quantité restante, offene Menge, Restmenge"""
)
QUANTITY = _words(
    """quantity, qty, order quantity, order qty, ordered quantity, ordered qty, quantity ordered, qty ordered, ordered,
    qty in unit of entry,
    order lines/quantity, quantité, qté, quantité commandée, qté commandée, Menge, Auftragsmenge, Bestellmenge,
    cantidad, quantità, aantal, demand, demande, Bedarf, forecast, forecast quantity, forecast qty, prévision,
    prévisions, Prognose, units, Anzahl"""
)
VALUE = _words("value, valeur, Wert")
"""A quantity only where nothing else could be, since it is as often money."""
MONEY = _words("price, unit price, amount, total, net value, revenue, cost, prix, montant, Preis, Betrag, Umsatz")
DELIVERED = _words(
    """delivered quantity, delivered qty, quantity delivered, qty delivered, shipped quantity, shipped qty,
    quantity shipped, qty shipped, quantity fulfilled, quantity fulfilled/received,
    order lines/delivered quantity, order lines/delivery quantity,
    quantité livrée, qté livrée, gelieferte Menge"""
)
CUSTOMER = _words(
    """customer, customer name, client, Kunde, Kundenname, cliente, klant, sold-to party, customer id, customer no,
    customer code, Kundennummer, Auftraggeber, sell-to customer name, sell-to customer no"""
)
PRIORITY = _words("priority, priorité, Priorität")
STATUS = _words("line status, status, order status, state, statut, état, estado, stato")
PART_OF_STATUS = _words("status, statut")
PART_OF_PAYMENT = _words("financ, pay, paiement, invoic, bill, factur, credit, Zahl, Rechnung, item, product, material")
"""Of the header of a status that says nothing about a line's delivery."""
CANCELLED = _words(
    """cancelled, canceled, is cancelled, cancelled at, cancellation date, deleted, void, void line,
    reason for rejection, rejection reason, annulé, annulée, storniert, Storno, Absagegrund"""
)
DOCUMENT_TYPE = _words("document type, order type, sales document type, type, Belegart, Verkaufsbelegart, Auftragsart")
_NOT_ORDERED = _words("quote, quotation, quotation sent, inquiry, enquiry, devis, devis envoyé, Angebot")
NO_ORDER = _NOT_ORDERED + _words(
    "return, returns, return order, credit memo, RE, QT, retour, avoir, Retoure, Gutschrift"
)
"""The types of document that call for no delivery."""
VERSION = _words(
    """version, version id, version name, forecast version, scenario, scenario id, scenario name, snapshot,
    snapshot date, as of, as of date, forecast date, forecast run, run date, cycle, lag, scénario, Szenario"""
)
COUNTED_ON = (
    *_words("snapshot date, as of, as of date, stock date, inventory date, Stichtag, date, Datum, day"),
    *WEEK,
)
LOT = _words("lot, batch, lot number, batch number, lot no, batch no, lot id, batch id, lot/serial number, Charge")
IS_OPEN = _words("open, is open, open line, open release, open order")
NO = _words("no, n, false, 0, non, faux, nein, falsch")
UNIT = _words(
    """unit, unit of measure, UoM, unit of measure code, sales unit, base unit of measure, unit of entry, order UoM,
    stock UoM, UOMTOID, U/M, Basismengeneinheit, unité, unité de mesure, Einheit, Mengeneinheit, ME, unidad"""
)
SAME_UNITS = (
    _words("piece, pc, pce, each, ea, unit, no, St, Stk, Stück, pièce, unité"),
    _words("case, cs, cas, cse"),
    _words("kg, kgm, kilogram, kilo"),
    _words("l, ltr, lt, litre, liter"),
)
NO_UNITS = _words("GMEIN, MEINS, item, base")
"""SAP and others put these in brackets after a header."""
FIGURE = _words("key figure, key figures, field, figure, measure, data series, Kennzahl, indicateur, champ, donnée")
FIRST_DAY = _words("from, first day, start, start date, du, de, début, date de début, von")
LAST_DAY = _words("to, last day, end, end date, au, à, fin, date de fin, bis")
IN_STOCK = _words(
    """counted quantity, on hand, quantity on hand, qty on hand, on hand quantity, on hand qty, unrestricted,
    unrestricted stock, closing stock, closing balance, closing qty, ending inventory, stock, inventory, in stock,
    current stock, stock on hand, stock qty, stock quantity, stock level, physical inventory, inventoried quantity,
    quantité en stock, Bestand, Lagerbestand, frei verwendbar, gezählte Menge, existencias, giacenza"""
)
DONE = {
    "made": _words(
        """quantity produced, produced quantity, qty produced, produced qty, produced, confirmed quantity,
        confirmed qty, confirmed yield, yield, good quantity, good qty, actual quantity, actual qty, quantité produite,
        quantité fabriquée, Gutmenge, produzierte Menge, Istmenge, confirmed yield quantity, output quantity,
        output qty, output, actual output, actual production, units produced, completed quantity, qty completed,
        finished quantity, production, actual"""
    ),
    "sold": (*DELIVERED, *_words("quantity sold, qty sold, sold, shipped, delivered, quantité vendue, Liefermenge")),
    "received": _words("quantity received, received quantity, qty received, received qty, received, quantité reçue"),
    "counted": IN_STOCK,
}
"""By table of actuals, what really happened. An export may have what was planned or ordered beside it."""
DONE_TITLES = {
    "made": _words("Produktion, Rückmeldungen, confirmations, COOIS"),
    "sold": _words("dispatches, Verkäufe, Warenausgang"),
    "received": _words("goods receipts, Wareneingang"),
    "counted": _words("on hand, stocks, MB52, Bestand, Lagerbestand, Inventur"),
}
MOVEMENT_TYPE = _words("entry type, transaction type, Bewegungsart")
MOVEMENTS = {
    "made": _words("output, 101, 102, 131, 132, Istmeldung"),
    "sold": _words("sale, 601, 602, vente, Verkauf"),
    "received": _words("purchase, achat, Einkauf"),
}
"""The types of an ERP's ledger. The numbers are SAP's."""
INTERNAL_MOVEMENTS = _words("consumption, transfer, 261, 262, 311, 312, 321, 322, consommation, Verbrauch, Umlagerung")
DONE_ON = _words(
    """posting date, Buchungsdatum, movement date, effective date, actual date, actual finish date, finish date,
    end date, production date, date de production, receipt date"""
)
EXPIRY = _words(
    """expiration date, expiration, expires, best before date, use by date, BBD, SLED, SLED/BBD, MHD, Verfallsdatum,
    Mindesthaltbarkeitsdatum, date de péremption, date d'expiration, DLUO, DDM"""
)

_VOID = _words(
    """cancelled, canceled, cancel, void, voided, deleted, rejected, annulé, annulée, storniert, abgesagt, abgebrochen,
    cancelado, anulado, annullato, geannuleerd"""
)
NOT_OPEN = (
    _VOID
    + _NOT_ORDERED
    + _words(
        """closed, complete, completed, done, delivered, fully delivered, shipped, fulfilled, invoiced, billed, livré,
    livrée, soldé, soldée, clôturé, clôturée, terminé, terminée, facturé, facturée, expédié, expédiée, geliefert,
    erledigt, abgeschlossen, fakturiert, entregado, cerrado, evaso, geleverd"""
    )
)
"""The statuses of an order line that calls for nothing more."""
NOT_DONE = _VOID + _words("draft, planned, waiting, brouillon, planifié, Entwurf, geplant")
"""Those of a movement that has not happened."""
NOT_USABLE = _VOID + _words(
    """blocked, on hold, hold, quarantine, quarantined, quality inspection, expired, damaged, scrapped, bloqué,
    quarantaine, périmé, gesperrt, Qualitätsprüfung, abgelaufen"""
)
"""Those of stock that cannot be used."""
FORECAST = _words("forecast, fcst, prévision, Prognose, previsión, previsione")
DEMAND = (*FORECAST, *_words("demand, Bedarf"))
"""Parts of the name of a key figure that states demand."""
AGREED = _words("consensus, approved, final, total")
"""Of the one that a planner would take among several."""
NOT_DEMAND = _words("error, accuracy, bias, last year, prior, previous, actual, history, revenue, value, dependent")
OTHER_FIGURES = _words("stock, inventory, receipts, supply, production, actual, sales, Bestand")
PLANNED_FIGURES = _words("plan, target, budget, order, opening, closing, balance, diff, variance, cover, Soll")
"""With those above, parts of the names of rows that must not be added up."""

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
    durchschnittliche Bearbeitungszeit, TMO, AHT s, AHT sec, AHT secs, AHT seconds, AHT min, AHT minutes,
    total handle time, total handling time, total handle, service seconds"""
)
PART_OF_MEAN = _words("AHT, avg, average, mean, moy, DMT, durchschn, TMO")
PART_OF_LENGTH = (*PART_OF_MEAN, *_words("duration, speed, wait, delay, talk, ASA, durée, Dauer"))
ANSWERED = _words(
    """answered, calls answered, answered calls, answer, handled, served, calls handled, contacts handled, ACD calls,
    NCH, appels traités, appels répondus, appels décrochés, traités, angenommen, beantwortet, angenommene Anrufe"""
)
ABANDONED = _words(
    """abandoned, calls abandoned, abandoned calls, abandon, aban calls, contacts abandoned, abandons, abandonnés,
    appels abandonnés, appels perdus, abgebrochen, aufgelegt, verlorene Anrufe"""
)
TALK = _words("talk time, avg talk time, average talk time, avg talk, ATT, avg ACD time, Gesprächszeit, DMC")
HOLD = _words("hold time, avg hold time, average hold time, avg hold")
WRAP_UP = _words(
    """wrap time, wrap up time, avg wrap time, average wrap time, avg wrap up time, average wrap up time, ACW, avg ACW,
    avg ACW time, after call work, average after call work, Nachbearbeitungszeit, post-appel"""
)
MINUTE = _words("minute, min")
QUEUE = _words("queue, queue name, skill, split, split/skill, team, site, channel, campaign, file, Warteschlange")
