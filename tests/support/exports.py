"""Invented exports of the morning in `inputs/morning`, as many systems and languages might write it.

Bananas (4011) come in cases of 12, sell 20 a day and have 24 in stock. Avocados (4225) sell 10.
"""
# ruff: noqa: E501
# fmt: off

import random
from datetime import date, timedelta

DAYS = [date(2026, 2, 2) + timedelta(n) for n in range(28)]
LOTS = [{"quantity": 20, "days_left": 1}, {"quantity": 4, "days_left": 5}]
ITEMS = "id,name,price,unit_cost,shelf_life,{}\n4011,Bananas,1.5,0.9,5,{}\n4012,Plums,2,1,5,{}\n4225,Avocados,1.2,0.7,5,{}\n"


def table(*rows):
    return "\n".join(rows) + "\n"


def each_day(header, *rows):
    return table(
        header, *(f"{day}{';' if ';' in header else ','}{row}" for day in DAYS for row in rows)
    )


def kinds(header, usual, other, extra=4, sold=20):
    return each_day(
        f"Date,SKU,Qty,{header}",
        f"4011,{sold},{usual}",
        f"4011,{extra},{other}",
        f"4225,10,{usual}",
    )


def returns(header, usual, other):
    return kinds(header, usual, other, sold=24)


def numbered(header, sale, credit):
    """Each line has a document of its own. Four bananas a day come back."""
    lines = [(day, *line) for day in DAYS for line in (("4011,24", sale), ("4011,4", credit), ("4225,10", sale))]
    return table(f"Date,SKU,Qty,{header}", *(f"{day},{row},{form.format(2000 + at)}" for at, (day, row, form) in enumerate(lines)))


def till(header, cell, odd=None):
    """A line for each one to three units. `odd` is the cell of two more lines a day."""
    chance, rows = random.Random(header), []
    for day in DAYS:
        lines = [("4011", n) for n in (1, 1, 2, 3, 1, 2, 2, 1, 3, 1, 2, 1)] + [
            ("4225", n) for n in (1, 2, 1, 3, 1, 2)
        ]
        cells = [
            f"{day},{sku},{n},{cell(chance, day, len(rows) + at, n)}"
            for at, (sku, n) in enumerate(lines)
        ]
        cells += [f"{day},4011,2,{odd}"] * 2 * (odd is not None)
        rows += cells if odd is None else chance.sample(cells, len(cells))
    return table(f"Date,SKU,Qty,{header}", *rows)


def one_of(*cells):
    return lambda chance, *_: chance.choice(cells)


def by_day(*cells):
    return lambda _, day, *__: cells[day.toordinal() * 7 // 3 % len(cells)]


def counts(header, bananas, avocados):
    return table(
        f"SKU,{header}", *(f"4011,{row}" for row in bananas.split(" / ")), f"4225,{avocados}"
    )


def lots(header, first="2026-03-02", second="2026-03-06"):
    return counts(f"On hand,{header}", f"20,{first} / 4,{second}", f"12,{second}")


def inactive(header, usual, other):
    return ITEMS.format(header, usual, usual, other)


def _pasted(rows, header="Date,SKU,Qty"):
    return table(header, *rows[: 3 * len(rows) // 4], *rows[len(rows) // 2 :])


_CLEAN = each_day("", "4011,20", "4225,10").split()
_LINES = till("Ticket", lambda _, __, at, ___: at // 2).split()[1:]

SALES = {
    "german storno flag": each_day(
        "Datum;Artikelnummer;Menge;Storniert", "4011;20;nein", "4011;5;ja", "4225;10;nein"
    ),
    "french annule": kinds("Annulé", "N", "O"),
    "spanish anulada": kinds("Anulada", "N", "S"),
    "is_deleted": kinds("is_deleted", 0, 1),
    "void reason": kinds("Void reason", "", "Wrong item"),
    "voided at": kinds("voided_at", "", "2026-02-02 10:00"),
    "line status letter": kinds("Line status", "C", "V"),
    "valid flag": kinds("Valid", "TRUE", "FALSE"),
    "training mode": kinds("Training mode", "N", "Y"),
    "polish flag": kinds("Anulowano", "nie", "tak"),
    "swedish flag": kinds("Makulerad", "Nej", "Ja"),
    "x mark": kinds("Err", "", "X"),
    "payment status": kinds("Payment status", "Approved", "Declined"),
    "waste rows": kinds("Movement", "Sale", "Waste"),
    "goods in rows": kinds("Txn", "Sale", "Goods in", 36),
    "chinese void": kinds("订单状态", "已完成", "已作废"),
    "void prefix": each_day("Date,Item,Qty", "Bananas,20", "VOID - Bananas,4", "Avocados,10"),
    "till void flag": till("Annul.", one_of("0"), odd="1"),
    "till rare code": till("Rec", one_of("S"), odd="V"),
    "till unknown flag": till("Korr", one_of(""), odd="*"),
    "gutschrift": returns("Belegart", "Rechnung", "Gutschrift"),
    "avoir": returns("Pièce", "Facture", "Avoir"),
    "nota di credito": returns("Documento", "Scontrino", "Nota di credito"),
    "doc codes": returns("Doc", "INV", "CRN"),
    "odoo move type": returns("move_type", "out_invoice", "out_refund"),
    "polish zwrot": returns("Rodzaj", "Sprzedaż", "Zwrot"),
    "is return": returns("IsReturn", "False", "True"),
    "returned flag": returns("Returned", "No", "Yes"),
    "sign": returns("Sign", 1, -1),
    "debit credit": returns("D/C", "D", "C"),
    "numeric type": returns("Trans type", 1, 2),
    "direction": returns("Direction", "Out", "In"),
    "betrag": each_day(
        "Datum;Artikelnummer;Menge;Betrag", "4011;24;36,00", "4011;4;6,00-", "4225;10;12,00"
    ),
    "brackets beside a price": each_day(
        "Date,SKU,Qty,Price,Ext",
        "4011,24,1.50,$36.00",
        "4011,4,1.50,($6.00)",
        "4225,10,1.20,$12.00",
    ),
    "finnish money": each_day(
        "Date,SKU,Qty,Myynti", "4011,24,36.00", "4011,4,-6.00", "4225,10,12.00"
    ),
    "negative price": each_day(
        "Date,SKU,Qty,Unit price", "4011,24,1.50", "4011,4,-1.50", "4225,10,1.20"
    ),
    "qty refunded": each_day("Date,SKU,Qty,Qty refunded", "4011,24,4", "4225,10,0"),
    "returns column": each_day("Date,SKU,Qty,Returns", "4011,24,4", "4225,10,"),
    "retouren": each_day("Datum;Artikelnummer;Menge;Retourenmenge", "4011;24;4", "4225;10;0"),
    "sold by the case": each_day(
        "Date,SKU,Qty,Sold as", "4011,8,Each", "4011,1,Case", "4225,10,Each"
    ),
    "sold by the box": each_day("Date,SKU,Qty,UOM", "4011,8,EA", "4011,1,BX", "4225,10,EA"),
    "pack multiplier": each_day("Date,SKU,Qty,Pack", "4011,8,1", "4011,1,12", "4225,10,1"),
    "weight beside lines": each_day("Date,SKU,Qty,Net wt", "4011,1,12.5", "4011,1,7.5", "4225,10,"),
    "pasted daily": _pasted(_CLEAN),
    "pasted and sorted": table("Date,SKU,Qty", *sorted(_pasted(_CLEAN).split()[1:])),
    "pasted lines": _pasted(_LINES, "Date,SKU,Qty,Ticket"),
    "pasted mid-day": table("Date,SKU,Qty,Ticket", *_LINES[:300], *_LINES[290:]),
    "bon and pos": table(
        "Datum,Artikelnummer,Menge,Bon,Pos",
        *(
            f"{row},{at // 2},{at % 2 + 1}"
            for at, row in enumerate(_CLEAN)
            for _ in range(1 + (at % 5 == 0))
        ),
    ),
    "upc labels": each_day(
        "Date,UPC,Qty", *(f"204011{n:05}7,1" for n in range(140, 160)), "4225,10"
    ),
    "four-digit labels": each_day(
        "Date,EAN,Qty", *(f"2140110{n:05}3,2" for n in range(140, 150)), "4225,10"
    ),
    "pivot headers": each_day("'Calendar'[Date],'Item'[SKU],[Sum of Qty]", "4011,20", "4225,10"),
"italian": each_day('Data;Codice articolo;Quantità;Annullato', '4011;20;No', '4011;3;Sì', '4225;10;No'),
"dutch credit": each_day('Datum;Artikelcode;Aantal;Soort', '4011;24;Verkoop', '4011;4;Teruggave', '4225;10;Verkoop'),
"portuguese": returns('Operação', 'Venda', 'Troca'),
"corrected": kinds('Corrected', '0', '1'),
"error correct": kinds('Function', 'Item', 'Error Correct'),
"aborted": kinds('Outcome', 'Finished', 'Abandoned'),
"suspended": kinds('Basket state', 'Tendered', 'Suspended'),
"test txn": kinds('Test', 'false', 'true'),
"staff meal": kinds('Reason', '', 'Staff meal'),
"reason void": kinds('Reason code', '', 'VOID'),
"cancel qty": each_day('Date,SKU,Qty,Cancelled qty', '4011,24,4', '4225,10,0'),
"credited": each_day('Date,SKU,Qty,Credited', '4011,24,4', '4225,10,0'),
"total": each_day('Date,SKU,Qty,Total', '4011,24,36.00', '4011,4,-6.00', '4225,10,12.00'),
"sales": each_day('Date,SKU,Qty,Sales', '4011,24,36.00', '4011,4,-6.00', '4225,10,12.00'),
"paid": each_day('Date,SKU,Qty,Paid', '4011,24,36.00', '4011,4,-6.00', '4225,10,12.00'),
"line amount": each_day('Date,SKU,Qty,Line amount incl. VAT', '4011,24,36.00', '4011,4,-6.00', '4225,10,12.00'),
"montant ttc": each_day('Date;Référence;Qté;Montant TTC', '4011;24;36,00', '4011;4;-6,00', '4225;10;12,00'),
"amount too": each_day('Date,SKU,Qty,Amount', '4011,24,36.00', '4011,4,6.00 CR', '4225,10,12.00'),
"plusminus": returns('+/-', '+', '-'),
"return code": returns('Ret', '', 'R'),
"tender refund": returns('Tender', 'Cash', 'Cash refund'),
"name refund": each_day('Date,Item,Qty', 'Bananas,24', 'Refund: Bananas,4', 'Avocados,10'),
"storno name": each_day('Datum,Artikel,Menge', 'Bananas,24', 'Storno Bananas,-4', 'Avocados,10'),
"dozen": each_day('Date,SKU,Qty,Unit', '4011,8,each', '4011,1,dozen', '4225,10,each'),
"export stamp": table('Date,SKU,Qty,Exported', *[r + ',A' for r in _CLEAN], *[r + ',B' for r in _CLEAN[28:]]),
"txn seq": table('Date,SKU,Qty,Txn ID,Line #', *[f'{r},T{i},1' for i, r in enumerate(_CLEAN) for _ in range(1 + (i % 7 == 0))]),
"uuid": table('Date,SKU,Qty,uuid', *[f'{r},a{i}f3' for i, r in enumerate(_CLEAN) for _ in range(1 + (i % 7 == 0))]),
"chinese": each_day('日期,商品编码,数量,单据类型', '4011,24,销售', '4011,4,销售退货', '4225,10,销售'),
    "credit note's number": numbered("Invoice", "INV-{}", "CN-{}"),
    "a letter before the number": numbered("InvoiceNo", "{}", "C{}"),
    "a letter after the number": numbered("Receipt", "{}", "{}-R"),
    "series under reference": numbered("Reference", "SI{}", "SCR{}"),
    "original receipt": numbered("Original receipt", "", "{}"),
    "refund's id": numbered("Refund ID", "", "{}"),
    "document class": returns("Document class", "Invoice", "Credit"),
    "till mode": kinds("Till mode", "Live", "Training"),
    "restocked": each_day("Date,SKU,Qty,Restocked", "4011,24,4", "4225,10,0"),
    "all tills": each_day("Date,SKU,Qty,Till", "4011,12,1", "4011,8,2", "4011,20,All", "4225,10,1"),
}
"""Bananas sell 20 a day in each."""

COUNTS = {
    "soll ist": (counts("Soll,Ist", "61,24", "30,12"), 24),
    "bestand gezählt": (counts("Bestand,Gezählt", "61,24", "30,12"), 24),
    "system physical": (counts("System qty,Physical qty,Variance", "61,24,-37", "30,12,-18"), 24),
    "théorique": (counts("Stock,Qté inventoriée", "61,24", "30,12"), 24),
    "soh and qty": (counts("SOH,Qty", "61,24", "30,12"), 24),
    "audit": (counts("On hand,Audit", "61,24", "30,12"), 24),
    "polish spis": (counts("Stock,Spis", "61,24", "30,12"), 24),
    "today's count": (counts("On hand,Count today", "61,24", "30,12"), 24),
    "shelf count": (counts("In stock,Shelf count", "61,24", "30,12"), 24),
    "variance alone": (counts("Book stock,On hand,Adjustment", "61,24,-37", "30,12,-18"), 24),
    "back room": (counts("On hand,Back room", "10,14", "12,0"), 24),
    "cold store": (counts("Count,Cold store", "10,14", "12,"), 24),
    "kisten": (counts("Kisten,Stück", "2,0", "0,12"), 24),
    "cajas sueltas": (counts("Cajas,Sueltas", "2,0", "0,12"), 24),
    "cases and total": (counts("Cases,Qty", "2,24", "0.6,12"), 24),
    "trays": (counts("Stock,Trays", "0,2", "12,0"), 24),
    "no of cases": (counts("No. of cases,Units", "2,0", "0,12"), 24),
    "ktn": (counts("Menge,ME", "2,KTN", "12,ST"), 24),
    "colis": (counts("Quantité,Conditionnement", "2,Colis", "12,Pièce"), 24),
    "box": (counts("Qty,Unit", "2,Box", "12,Each"), 24),
    "cs12": (counts("Qty,U/M", "2,CS12", "12,EA"), 24),
    "outer": (counts("Qty,Counted as", "2,Outer", "12,Single"), 24),
    "two levels": (counts("Qty,Level", "1,Case / 12,Unit", "12,Unit"), 24),
    "factor": (counts("Qty,Factor", "2,12", "12,1"), 24),
    "in cases flag": (counts("Qty,In cases?", "2,Y", "12,N"), 24),
    "damaged column": (counts("On hand,Damaged", "30,6", "12,0"), 24),
    "damaged rows": (counts("On hand,Condition", "24,Good / 6,Damaged", "12,Good"), 24),
    "qc hold": (counts("On hand,Stock type", "24,Free / 6,QC", "12,Free"), 24),
    "sellable flag": (counts("On hand,Sellable", "24,yes / 6,no", "12,yes"), 24),
    "two days' counts": (
        counts("On hand,Count date", "40,2026-02-23 / 24,2026-03-02", "12,2026-03-02"),
        24,
    ),
    "pasted": (table("SKU,On hand", *["4011,24", "4225,12"] * 2), 24),
    "charge twice": (counts("Bestand,Charge", "24,A1 / 24,A1", "12,B2"), 24),
    "31.12.9999": (counts("On hand,MHD", "24,31.12.9999", "12,06.03.2026"), 24),
    "2099": (counts("On hand,Expiry", "24,2099-01-01", "12,2026-03-06"), 24),
    "zero date": (counts("On hand,Expiry", "24,0000-00-00", "12,2026-03-06"), 24),
    "haltbar bis": (lots("Haltbar bis", "02.03.2026", "06.03.2026"), LOTS),
    "vencimiento": (lots("F. vto."), LOTS),
    "code date": (lots("Code date"), LOTS),
    "last sale day": (lots("Last day of sale"), LOTS),
    "bäst före": (lots("Bäst före"), LOTS),
    "bare date": (lots("Date"), LOTS),
    "sap": (lots("VFDAT", "20260302", "20260306"), LOTS),
    "serials": (lots("Out", 46083, 46087), LOTS),
    "life left": (lots("Life left", 1, 5), LOTS),
    "restlaufzeit": (lots("Restlaufzeit (Tage)", 1, 5), LOTS),
    "dte": (lots("DTE", 1, 5), LOTS),
"actual": (counts('Expected,Actual', '61,24', '30,12'), 24),
"giacenza": (counts('Giacenza,Rilevato', '61,24', '30,12'), 24),
"dutch": (counts('Voorraad,Telresultaat', '61,24', '30,12'), 24),
"实盘数量": (counts('账面数量,实盘数量', '61,24', '30,12'), 24),
"inventur": (counts('Bestand,Inventur', '61,24', '30,12'), 24),
"new stock": (counts('Stock,New stock', '61,24', '30,12'), 24),
"corrected too": (counts('On hand,Corrected', '61,24', '30,12'), 24),
"this morning": (counts('On hand,6am', '61,24', '30,12'), 24),
"on shelf": (counts('On shelf,Stock', '14,10', '0,12'), 24),
"warehouse": (counts('Stock,Warehouse', '10,14', '12,3'), 24),
"chiller qty": (counts('Stock,Chiller qty', '10,14', '12,0'), 24),
"boxes": (counts('Boxes,Singles', '2,0', '0,12'), 24),
"cartons": (counts('On hand,Cartons', '0,2', '12,0'), 24),
"packs": (counts('On hand,Packs', '0,2', '12,0'), 24),
"anzahl vpe": (counts('Bestand,Anzahl VPE', '0,2', '12,0'), 24),
"uom ca": (counts('Qty,UoM', '2,CA', '12,EA'), 24),
"uom carton": (counts('Qty,Unit of count', '2,Carton', '12,Piece'), 24),
"package": (counts('Qty,Package', '2,Case', '12,Case'), 24),
"pack type": (counts('Qty,Pack type', '2,Crate', '12,Loose'), 24),
"inline": (counts('Qty', '2 cases', '12'), 24),
"header": (counts('Qty in cases', '2', '0.6'), 24),
"mouldy": (counts('On hand,Quality', '24,Fine / 6,Mouldy', '12,Fine'), 24),
"transit": (counts('On hand,Status', '24,Available / 36,In transit', '12,Available'), 24),
"sold by": (lots('Sell before'), LOTS),
"shelf life end": (lots('Shelf life end'), LOTS),
"dlv": (lots('DLV', '02/03/2026', '13/03/2026'), [LOTS[0], {'quantity': 4, 'days_left': 12}]),
"pull date": (lots('Pull date', '3/2/2026', '3/13/2026'), [LOTS[0], {'quantity': 4, 'days_left': 12}]),
"words": (lots('Good until', '2 Mar 2026', '6 Mar 2026'), LOTS),
"保质期至": (lots('保质期至'), LOTS),
"days": (lots('Days', 1, 5), LOTS),
"fresh": (lots('Days to sell', 1, 5), LOTS),
"indef": (counts('On hand,Use by', '24,12/31/4712', '12,3/13/2026'), 24),
"serial far": (counts('On hand,Use by', '24,2958465', '12,46087'), 24),
    "to bin": (counts("On hand,To bin", "30,6", "12,0"), 24),
    "adjustment": (counts("On hand,Adj", "61,-37", "12,0"), 24),
    "staff count": (counts("On hand,Staff count", "61,24", "14,12"), 24),
    "qty at close": (counts("On hand,Qty at close", "61,24", "14,12"), 24),
    "qty per unit": (counts("Qty,Qty per Unit of Measure", "2,12", "12,1"), 24),
    "count by": (counts("Qty,Count by", "2,Case", "12,Each"), 24),
    "all bins": (counts("Stock,Bin", "20,A1 / 4,B2 / 24,All bins", "12,A1"), 24),
    "supplier expiry": (lots("Supplier expiry"), LOTS),
    "markdown date": (lots("Markdown date"), LOTS),
}
"""With the bananas' stock."""

ORDERS = {
    "geliefert": (counts("Bestand,Bestellt,Geliefert", "24,48,36", "12,0,0"), 12),
    "outstanding": (counts("On hand,Ordered,Outstanding", "24,48,12", "12,0,0"), 12),
    "grn": (counts("On hand,On order,GRN qty", "24,48,36", "12,0,0"), 12),
    "balance due": (counts("On hand,Ordered,Balance", "24,48,12", "12,0,0"), 12),
    "cancelled order": (counts("On hand,On order,PO status", "24,48,Cancelled", "12,20,Open"), 0),
    "closed order": (counts("On hand,On order,Order status", "24,48,Received", "12,20,Open"), 0),
    "on each place": (counts("On hand,On order,Bin", "10,36,A / 14,36,B", "12,0,A"), 36),
    "two orders": (counts("On hand,On order,PO", "24,36,P1 / 24,36,P2", "12,0,"), 72),
    "unknown on order": (counts("On hand,Open PO qty", "24,36", "12,0"), 36),
"recu": (counts('Stock,En commande,Déjà reçu', '24,48,36', '12,0,0'), 12),
"shipped": (counts('On hand,On order,Qty in', '24,48,36', '12,0,0'), 12),
"due in": (counts('On hand,Due in', '24,36', '12,0'), 36),
"filled": (counts('On hand,Ordered,Fulfilled', '24,48,36', '12,0,0'), 12),
    "cases on order": (counts("On hand,Cases on order", "24,3", "12,0"), 36),
    "cases received": (counts("On hand,Cases ordered,Cases received", "24,4,3", "12,0,0"), 12),
    "cases due": (counts("On hand,Cases outstanding", "24,3", "12,0"), 36),
    "order's unit": (counts("On hand,On order,Order UOM", "24,3,Case", "12,0,Case"), 36),
    "received to date": (counts("On hand,On order,Received to date", "24,48,36", "12,0,0"), 12),
    "received flag": (counts("On hand,On order,Received?", "24,48,Yes", "12,20,No"), 0),
    "unknown state": (counts("On hand,On order,PO status", "24,48,Fully billed", "12,20,Open"), 0),
    "line status": (counts("On hand,On order,Line status", "24,48,Closed", "12,20,Open"), 0),
    "bare status": (counts("On hand,On order,Status", "24,48,Cancelled", "12,20,Open"), 0),
}
"""With the bananas that are still to come."""

INACTIVE = {
    "discontinued": inactive("Discontinued", "N", "Y"),
    "ausgelistet": inactive("Ausgelistet", "", "x"),
    "actif": inactive("Actif", "Oui", "Non"),
    "estado": inactive("Estado", "Alta", "Baja"),
    "is_enabled": inactive("is_enabled", 1, 0),
    "status letter": inactive("Status", "A", "D"),
    "lifecycle": inactive("Lifecycle", "Live", "Delisted"),
    "phase": inactive("Phase", "Current", "Phased out"),
    "do not order": inactive("Do not order", "", "Y"),
    "swedish": inactive("Utgått", "Nej", "Ja"),
    "hidden": inactive("Hidden", 0, 1),
    "stop flag": inactive("Stop", "False", "True"),
    "deleted at": inactive("deleted_at", "", "2026-01-05"),
    "in the name": ITEMS.format("Note", "", "", "").replace("Avocados", "Avocados (discontinued)"),
"attivo": inactive('Attivo', 'Sì', 'No'),
"item status": inactive('Item status', 'Normal', 'Run out'),
"available for sale": inactive('Available for sale', 'Y', 'N'),
"sperre": inactive('Sperre', '', 'Gesperrt'),
"dead line": inactive('Dead line', 'N', 'Y'),
"range": inactive('Range', 'Core', 'Dropped'),
"状态": inactive('状态', '正常', '停用'),
"sale status": inactive('Sale status', 'On sale', 'Not for sale'),
    "published": inactive("Published", 1, -1),
    "valid to": inactive("Valid to", "2099-12-31", "2026-01-31"),
    "supplier status": inactive("Supplier status", "Active", "Discontinued"),
    "do not reorder": inactive("Do not reorder", "N", "Y"),
    "status code": inactive("Status code", 1, 9),
}
"""Avocados are no longer sold in each."""

HARMLESS = {
    "history": {
        "cashier": till("Cashier", one_of("Ann", "Bo", "Cy")),
        "served by": till("Served by", one_of("Ann", "Ann", "Ann", "Bo")),
        "bediener": till("Bediener", one_of(1, 2, 3)),
        "associate": till("Associate", one_of("Ann", "Bo", "Cy")),
        "note": till("Note", one_of("", "", "", "customer will return", "void if wet", "Refund")),
        "till": till("Till", one_of(0, 1)),
        "register": till("Reg #", one_of(1, 2, 3)),
        "row number": till("#", lambda _, __, at, ___: at + 1),
        "pandas index": till("Unnamed: 0", lambda _, __, at, ___: at),
        "weather": till("Weather", by_day("Sun", "Rain", "Cloud")),
        "sky": till("Sky", by_day("Sun", "Rain", "Sun", "Sun")),
        "temperature": till("°C", by_day(-3, 4, 1, -1)),
        "school": till("School out", by_day(0, 0, 1)),
        "payment": till("Payment type", one_of("Cash", "Credit", "Debit", "Transfer")),
        "paid by": till("Paid with", one_of("Cash", "Visa", "Visa", "Visa", "Amex")),
        "method": till("Method", one_of("Cash", "Card", "Card")),
        "loyalty": till("Loyalty card", one_of("Y", "N")),
        "returning": till("Returning customer", one_of("Yes", "No")),
        "self scan": till("Self-scan", one_of("Y", "N", "N")),
        "printed": till("Receipt printed", one_of("Y", "N")),
        "taxable": till("Taxable", one_of("TRUE", "TRUE", "FALSE")),
        "order type": till("Order type", one_of("Walk-in", "Click & collect", "Kiosk")),
        "sale type": till("Sale type", one_of("Retail", "Retail", "Wholesale")),
        "entry": till("Entry type", one_of("Scanned", "Scanned", "Keyed")),
        "paid status": till("Status", one_of("Paid", "Completed")),
        "sync": till("Sync status", one_of("Synced", "Synced", "Queued")),
        "discount": till("Discount", one_of("0.00", "0.00", "-0.20")),
        "profit": till(
            "Gross profit", lambda chance, _, __, n: n * chance.choice((0.5, 0.5, -0.5))
        ),
        "amount": till("Amount", lambda _, __, ___, n: 1.5 * n),
        "time": till(
            "Time", lambda chance, *_: f"{chance.randint(8, 19)}:{chance.randint(10, 59)}"
        ),
        "points": till("Points", one_of(0, 0, 1, 5)),
        "line alone": till("Line", one_of(1, 2, 3)),
        "gender": till("Gender", one_of("F", "M")),
        "aisle": each_day(
            "Date,SKU,Qty,Aisle,Organic,Type", "4011,20,3,N,Fruit", "4225,10,4,Y,Veg"
        ),
        "stock left": till("Stock after", lambda chance, *_: chance.randint(-3, 60)),
        "waste": each_day("Date,SKU,Qty,Waste", "4011,20,2", "4225,10,0"),
        "two tills alike": each_day(
            "Date,SKU,Qty,Receipt", "4011,10,R1", "4011,10,R2", "4225,5,R3", "4225,5,R4"
        ),
"caissier": till('Caissière', one_of('Zoé', 'Max')),
"checkout": till('Checkout no', one_of(1, 2)),
"comment": till('Bemerkung', one_of('', '', 'Storno beachten')),
"seq": till('Seq', lambda c, d, at, n: at),
"record": till('Record', lambda c, d, at, n: 1000 + at),
"weather2": till('Conditions', by_day('wet', 'dry', 'dry')),
"daypart": till('Daypart', one_of('AM', 'PM')),
"coupon": till('Coupon used', one_of('N', 'N', 'N', 'N', 'N', 'N', 'N', 'Y')),
"id checked": till('ID checked', one_of('N', 'N', 'N', 'N', 'N', 'N', 'N', 'Y')),
"contactless": till('Contactless', one_of('Y', 'N')),
"online": till('Online order', one_of('N', 'N', 'N', 'N', 'N', 'N', 'Y')),
"vat code": till('VAT code', one_of('A', 'B')),
"cust": till('Customer type', one_of('New', 'Returning')),
"staff sale": till('Staff sale', one_of('N', 'N', 'N', 'N', 'N', 'N', 'N', 'Y')),
"fulfil": till('Fulfillment status', one_of('fulfilled', 'unfulfilled', 'partial')),
"source system": till('Source system', one_of('NCR')),
"basket": till('Basket size', lambda c, *_: c.randint(1, 30)),
"daily cashier": each_day('Date,SKU,Qty,Cashier,Till,Note', '4011,12,Ann,1,', '4011,8,Bo,2,busy', '4225,10,Ann,1,'),
"daily shift": each_day('Date,SKU,Qty,Shift', '4011,10,early', '4011,10,late', '4225,10,early'),
"override": till('Price override', one_of('N', 'N', 'N', 'N', 'N', 'Y')),
"scale": till('Weighed', one_of('N', 'N', 'N', 'N', 'N', 'N', 'Y')),
        "a series for each till": till("Receipt", lambda c, _, at, __: f"{c.choice('ABC')}{at}"),
        "origin": till("Country of origin", one_of("EC", "CR")),
        "order source": till("Order source", one_of("POS", "App")),
        "web orders": till("Order no", lambda c, _, at, __: f"{'WEB' if at % 9 == 0 else 'POS'}{at}"),
        "tender by its cells": till("MOP", one_of("Cash", "Visa")),
    },
    "counts": {
        "counted by": counts("On hand,Counted by,Note", "24,Ann,damaged box", "12,Bo,"),
        "aisle": counts("On hand,Aisle,Bay,Shelf", "24,3,1,2", "12,4,7,1"),
        "row": counts("On hand,No.", "24,1", "12,2"),
        "hash": counts("On hand,#", "24,17", "12,18"),
        "count date": counts(
            "On hand,Count date,Time", "24,2026-03-02,06:10", "12,2026-03-02,06:15"
        ),
        "last delivery": counts(
            "On hand,Last delivery,Last sold",
            "24,2026-02-27,2026-03-01",
            "12,2026-02-28,2026-03-01",
        ),
        "next count": counts("On hand,Next count", "24,2026-03-09", "12,2026-03-16"),
        "levels": counts("On hand,Min,Max,Reorder point", "24,10,60,20", "12,5,40,8"),
        "value": counts("On hand,Cost,Stock value", "24,0.90,21.60", "12,0.70,8.40"),
        "lagerwert": counts("Bestand,Bestandswert,Lagerplatz", "24,22,301", "12,8,302"),
        "fridge": counts("On hand,Fridge temp", "24,13", "12,6"),
        "barcode": counts(
            "On hand,Barcode,Supplier", "24,5000112637922,Acme", "12,5000112637939,Acme"
        ),
        "checked": counts("On hand,Checked,Status", "24,Y,OK", "12,N,Low"),
        "life": counts("On hand,Shelf life,Case size", "24,5,12", "12,5,20"),
        "week": counts("On hand,Week,Sold last week", "24,10,140", "12,10,70"),
        "page": counts("On hand,Page,Sheet", "24,1,4", "12,3,4"),
        "scanner": counts("On hand,Scanner", "24,7", "12,9"),
        "bunch": counts("On hand,Unit", "24,bunch", "12,each"),
        "cover": counts("On hand,Days of cover,ABC", "24,1.2,A", "12,1.2,B"),
        "expected": counts("Counted,Expected,Diff", "24,61,-37", "12,30,-18"),
"zähler": counts('On hand,Gang,Zähler', '24,3,Ann', '12,4,Bo'),
"row too": counts('On hand,Row', '24,5', '12,9'),
"team": counts('On hand,Team', '24,2', '12,1'),
"margin %": counts('On hand,Retail,Margin %', '24,1.5,40', '12,1.2,42'),
"temperature too": counts('On hand,Weather,Temperature', '24,Rain,4', '12,Rain,4'),
"received on": counts('On hand,Received on', '24,2026-02-27', '12,2026-02-28'),
"facings": counts('On hand,Par level,Facings', '24,40,3', '12,20,2'),
"next delivery": counts('On hand,Next delivery', '24,2026-03-03', '12,2026-03-04'),
"line": counts('On hand,Line', '24,10', '12,20'),
"sort order": counts('On hand,Sort order', '24,30', '12,10'),
"dept": counts('On hand,PLU,Dept', '24,94011,7', '12,94225,7'),
"class": counts('On hand,Origin,Class', '24,EC,1', '12,PE,2'),
"weekly sales": counts('On hand,Weekly sales', '24,140', '12,70'),
"updated": counts('On hand,Updated', '24,2026-03-02 06:00', '12,2026-03-02 06:03'),
"till too": counts('On hand,Comments,Cashier,Till', '24,,Ann,1', '12,2 soft,Bo,2'),
        "purchase unit": counts("On hand,Purchase UOM", "24,Case", "12,Case"),
        "times of counts": counts("On hand,Count week,Last count qty", "24,10,31", "12,10,9"),
    },
    "items": {
        "no limit": inactive("Download limit", 1, -1),
        "a switch": inactive("Track stock", "Enabled", "Disabled"),
        "organic": inactive("Organic", "N", "Y"),
        "fairtrade": inactive("Fairtrade", "Yes", "No"),
        "taxable": inactive("Taxable", "TRUE", "FALSE"),
        "ripe": inactive("Ready to eat", "N", "Y"),
        "fridge": inactive("Needs fridge", "N", "Y"),
        "kvi": inactive("KVI", "Y", "N"),
        "bio": inactive("Bio", "nein", "ja"),
        "type": inactive("Type", "Fruit", "Exotic"),
        "state": inactive("State", "CA", "FL"),
        "stock status": inactive("Stock status", "In stock", "Out of stock"),
        "tax status": inactive("Tax status", "taxable", "none"),
        "status": inactive("Status", "Active", "New"),
        "note": inactive("Notes", "", "discontinued by Acme and now from Bo"),
        "dates": inactive("Last date", "2026-01-02", "2026-02-11"),
        "count": inactive("Count", "88", "48"),
        "aisle": inactive("Aisle", "1", "0"),
"local": inactive('Local', 'Y', 'N'),
"sold loose": inactive('Sold loose', 'Y', 'N'),
"storage": inactive('Storage', 'Ambient', 'Chilled'),
"on website": inactive('On website', '1', '0'),
"price status": inactive('Price status', 'Regular', 'Promo'),
"last order date": inactive('Last order date', '2026-01-02', '2026-02-11'),
"season": inactive('Season', 'All year', 'Current'),
    },
}
"""By table: files whose further columns change nothing."""


def random_mix(chance):
    """A table's name, and a file of that kind with further columns that are picked at random."""
    headers = "Type,Status,Void?,Refunded,Returns,Amount,Counted,Cases,Loose,Exp,Date counted,UOM,Unit,Line,Receipt,Lot,X,Y,Weight,Received,On order,Due,Active,Discontinued,Damaged,Pack size,Store,Use by,Price,Net sales,Name,Barcode,id,units_each,day_of_count,stock_cases"
    pools = ["0,1", "Y,N,", "Sale,Refund,Void,Q", "1,2,-3,12,,0", "2026-03-05,2026-02-01,,9999-12-31", "Case,kg,Each,Box,", "", "x,-,n/a,1e9,1.250", "5", "active,archived"]
    name, (header, *rows) = chance.choice([
        ("history", ["Date,SKU,Qty", *chance.choices([*_CLEAN[:9], "2026-02-03,,4", "2026-02-04,4011,", "2026-02-04,4011,0", "2026-02-04,2004011001405,9000"], [*[9] * 9, 1, 1, 2, 2], k=chance.randint(1, 14))]),
        ("counts", ["SKU,On hand", *chance.choices(["4011,24", "4225,12", "4011,", "9,0", ",3"], [9, 9, 2, 2, 1], k=chance.randint(1, 5))]),
        ("items", ["SKU,Retail price,Cost,Life,Stock", *chance.sample(["4011,2,1,5,3", "4225,2,1,5,", "7,2,,5,1", ",2,1,5,1"], chance.randint(1, 4))]),
    ])
    for extra in chance.sample(headers.split(","), chance.randint(1, 4)):
        cells = chance.choice(pools).split(",")
        header, rows = f"{header},{extra}", [f"{row},{chance.choice(cells)}" for row in rows]
    return name, table(header, *rows)
