"""Single words that hint at what a column or a cell is about, in our eight languages.

A cue never decides alone: the column's cells must fit it. Words are written without accents. A
star stands for any letters, and an underscore for a space.
"""

import re
import unicodedata
from functools import cache, lru_cache

_WORDS = {
    # What changes a row's meaning
    "void": """void voids voided voiding cancel cancels cancell* canceled cancelation deleted failed
        aborted reversed reversal *storn* annul* anulad* anulacion cancelad* cancelamento
        geannuleerd geloscht supprime* eliminad* verwijderd 取消 作废 declined""",
    "refunded": """refunded erstattet rembourse remboursee reembolsad* rimborsat* terugbetaald
        credited""",
    "refund": """refund refunds credit_note credit_memo creditnot* creditmemo *gutschrift*
        *erstattung avoir remboursement* reembolso* abono nota_de_credito nota_credito rectificativa
        nota_di_credito rimborso creditfactuur terugbetaling 退款""",
    "return": """return returns rtn retour retours retoure *ruckgabe *rucknahme devolucion*
        devolucao devolucoes reso resi 退货 retouren* retourmenge""",
    "returned": "returned retourne* retourniert devuelt* devolvid* geretourneerd",
    "no_sale": """waste wastage wasted spoil* shrink* write_off writeoff transfer* adjustment
        training test
        quote quotation estimate schwund bruch verderb abschrift* umlagerung casse perte
        demarque devis merma traspaso derving scarto perda quebra 报损 调拨""",
    "inactive": """inactive archive archived discontinu* delist* deleted disabled retired obsolete
        withdrawn blocked deactivated suspended draft end_of_life eol inaktiv ausgelistet gesperrt
        archiviert geloscht deaktiviert inactif inactifs dereference* arrete supprime* desactiv*
        bloque* inactiv* descatalogad* descontinua* archivad* baja inactief gearchiveerd vervallen
        geblokkeerd inattiv* dismess* archiviat* disattiv* fuori_produzione inativ* arquivad* 停用
        停售 下架 淘汰 phased_out dropped out_of_season no_longer
        de_list* derange* de_range* closed""",
    "active": """active enabled listed live sellable saleable orderable for_sale sale_ok purchase_ok
        not_order not_reorder can_be_sold can_be_purchased in_range ranged aktiv gelistet bestellbar
        actif commandable activo activa actief attivo attiva ativo ativa 启用 在售 上架""",
    "unsellable": """damage* spoil* waste wasted expired rotten broken unsellable unsaleable
        unsalable quarantin* blocked on_hold rejected scrap* beschadigt verdorben gesperrt sperr*
        bruch abgelaufen abime* endommage* perime* casse danad* caducad* merma beschadigd bedorven
        danneggiat* scadut* avariat* avariad* danificad* vencid* 损坏 报损 过期 to_bin binned""",
    "negation": "not non no nicht kein* pas niet nao 未 非",
    "hedge": "partial* part request* pending teil* partiel* parcial* parzial* 部分",
    "sale": """sale sales sold invoice receipt paid payment complete completed closed fulfilled
        posted verkauf rechnung bezahlt abgeschlossen vente facture paye payee venta factura pagad*
        ticket verkoop factuur betaald vendita fattura scontrino pagat* venda fatura pago 销售
        完成""",
    "ordinary": """ok normal regular standard valid good fine none open new current approved
        confirmed authori?ed captured settled success* done processing unfulfilled shipped delivered
        collected picked* ready sent online web pos store shop cash card retail wholesale dine_in
        eat_in take* to_go delivery pickup item product promo* offer discount* markdown* reduced
        clearance seasonal core stock available unrestricted low high fresh *ripe green counted
        checked published unlisted frei offen 正常 free""",
    # What a column is of
    "status": """*status lifecycle life_cycle availability statut etat estado stato situacao
        toestand 状态""",
    "type": """*type *typ tipo kind state condition disposition action event operation movement
        indicator art belegart *sart vorgang zustand nature soort causale 类型 reason grund motif
        motivo reden""",
    "counted": """counted physical* actual recount* scanned found new_quantity new_qty on_hand_new
        stocktake stock_take gezahlt* zahlmenge zahlung zahlbestand ist istbestand istmenge
        inventurmenge inventurbestand compte comptee comptees comptage physique reel reelle contad*
        conteo recuento fisic* real geteld* telling werkelijk* contat* conteggio rilevat* effettiv*
        contagem 实盘 盘点 实际""",
    "count": "count counts",
    "book": """book system expected theoretical calculated perpetual erp snapshot soll* buch*
        theorique teoric* sistema systeem* verwacht* contabile 账面 系统""",
    "quantity": """qty quantity quantities units pieces pcs items stock on_hand inventory *menge
        anzahl *bestand stuck qte quantite cantidad unidades aantal *voorraad quantita qtd
        quantidade 数量 库存""",
    "cases": """case cases cs carton* ctn ctns crate crates boxes outers karton* *kiste *kisten
        gebinde colis caisses cagette* caja cajas dozen kratten colli cassette caixa caixas 箱""",
    "full": "full whole sealed unopened voll* ganze plein* complet* enter* inter* 整",
    "loose": """loose single singles eaches each odd lose einzel* vrac unites suelt* los losse stuks
        sfus* pezzi avuls* 散 零""",
    "size": "size per pro par por je *grosse inhalt inhoud taille tamano",
    "unit": """unit uom u_m um measure counted_in *einheit me unite unidad eenheid unita unidade
        单位""",
    "selling_unit": """bunch* bch head heads punnet* bag bags net nets pot pots jar* bottle* loaf
        tub clamshell pint bund beutel schale kopf botte barquette sachet manojo bolsa bandeja bos
        zak bakje mazzo vaschetta molho l ml litre* liter* 把 袋""",
    "weight": "weight weighed wt kg kgs kilo* lb lbs grams *gewicht poids peso 重量",
    "net": "net netto nette neto neta 净",
    "expiry": """exp expir* bbd bbe bb best_before best_by use_by used_by useby sell_by sell_until
        until removal pull* sled good_th* valid_to eat_by kill mhd *haltbar* verfall* ablauf*
        verbrauch* dlc dluo ddm peremption limite consommer caduc* consum* vencim* vence tht tgt
        houdbaar* verval* scad* validade 到期 有效期 保质 过期 失效 life *laufzeit""",
    "left": "left remaining to rest reste restant* restlauf* resttag* verbleibend* 剩余",
    "days": "days *tage jours dias dagen giorni 天",
    "received": """received recd rcvd delivered arrived geliefert erhalten wareneingang recu* livre*
        recibid* entregad* ontvangen geleverd ricevut* consegnat* recebid* 已收 已到 delivery
        arrival fulfilled""",
    "outstanding": """outstanding open remaining backorder* back_order* pending to_receive offen*
        ausstehend* reliquat pendiente openstaand residu* pendente 未到 due incoming""",
    "reserved": """reserved committed allocated available reserviert verfugbar reserve reservad*
        disponib* gereserveerd beschikbaar impegnat* 可用 预留""",
    "takings": """amount amt total sales revenue value net gross takings turnover ext extended
        subtotal *betrag *umsatz summe *wert gesamt* netto brutto montant valeur ca importe valor
        monto *bedrag omzet totaal waarde importo totale valore 金额""",
    "worth": "value *wert valeur valor waarde valore amount *betrag 金额",
    "other_day": "last previous prev prior yesterday* opening next letzte* dernier* ultim* laatste",
    "end": "end ends valid_to valid_until effective_to active_to bis fin hasta",
    "difference": "variance var diff* delta adj adjust* abweichung ecart verschil",
    "sum": "all total* subtotal summary sum overall *summe gesamt* alle totaal tous todos 合计",
    "original": "orig original applies against",
    "gain": "profit margin* marge gewinn discount* *rabatt* remise diff* change rounding",
    "line": """line lineno linenum* lineid ln seq sequence pos position posnr selection_id zeile*
        ligne linea regel* riga linha 行号""",
    "receipt": """receipt* transaction* trans txn order* invoice* ticket* check_id bill document doc
        sale_id sale_no bon bonn* bonid *beleg* rechnung* facture factura factuur* scontrino
        documento recibo cupom pedido commande po 单号 小票 purch*_u* buying_u*
        voucher_n*""",
    "lot": "lot lots lotn* batch* serial pallet* sscc charge* lote lotto partij 批",
    "code": """id no nr num number ref reference code key index row *nummer numero codigo 编号 序号
        page sheet""",
    "site": """center centre depot warehouse outlet branch site region city town country market
        unit_name kostenstelle* lager niederlassung agence entrepot almacen centro magazzino""",
    "channel": "channel source *kanal canal* 渠道",
    # What cannot change an answer
    "note": """note* comment* remark* memo description details by who cashier* clerk* staff*
        employee* operator server user* seller salesperson counter checker initials email notiz*
        bemerkung* kommentar* kassierer* bediener* mitarbeiter* verkaufer* zahler von remarque*
        caissi* vendeu* nota notas observa* cajer* vendedor* emplead* opmerking* kassier medewerker*
        cassier* operador* operatore 备注 收银 员 人 associate team manager supervisor salesman
        rep""",
    "when": """date time* hour* day daypart weekday dow week month year quarter period shift at on
        last previous prev prior yesterday* updated modified created printed exported packed
        produc*_date harvest* next *datum *zeit stunde *tag woche monat jahr schicht letzte* heure
        jour semaine mois annee dernier* fecha hora dia semana mes turno ultim* tijd* uur *dag
        laatste data ora giorno 时间 日期 星期 file imported""",
    "place": """aisle bay bin shelf rack slot section zone area location fixture gang regal* fach
        *platz allee rayon emplacement pasillo estante* ubicacion gangpad schap locatie corsia
        scaffale corredor prateleira 货架 货位""",
    "till": """till* register* lane checkout terminal* device* pos kass* caisse caja cassa caixa pdv
        reg scanner drawer workstation""",
    "aside": """customer* client* member* loyal* guest* table payment* pay tender* card cash zahlart
        kunde* paiement reglement pago pagamento betaal* betaling* klant* dining order_type
        modifier* discount* markdown* reduced promo* offer coupon* voucher* *rabatt* remise
        descuento korting sconto desconto tax* vat gst mwst ust tva iva btw tip fee policy rounding
        change profit margin* *price cost costs cogs *preis prix precio *prijs prezzo preco cout
        coste costo custo weather* rain* sun* temp* wind* humid* snow* wetter regen meteo pluie
        clima tiempo lluvia weer holiday* weekend* feiertag* ferie* festivo footfall visitors min
        max minimum maximum par reorder* safety target capacity facing* mindest* melde* variance
        diff* delta abweichung ecart verschil accuracy percent* avg average forecast* cover age
        organic bio local vegan vegetarian gluten* ready* ripe* fridge washed prepack* kvi
        bestseller special deposit pfand alcohol* fair* halal kosher allergen* brand* marke marque
        marca origin country herkunft origine origen herkomst grade class variety colo?r chilled
        refrigerated frozen perishable imported own_label private_label seasonal featured favo*
        online ecom* web* publish* visib* track* stockable ship* gift* bag ebt snap wic supplier*
        vendor* lieferant* fournisseur proveedor category dept department group 天气 会员 支付 折扣
        税 价 zahlungs* paid_with method gender points next_count review audit_due season
        basket_size sort aisle rank velocity usage turn turns alert threshold ideal suggest*""",
}


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    def pattern(word: str) -> str:
        body = word.replace("_", " ").replace("*", r"\w*").replace("?", r"\w?\w")
        return rf"\b(?:is)?{body}(?:flag)?\b" if word.isascii() else word

    return {cue: re.compile("|".join(map(pattern, words.split()))) for cue, words in _WORDS.items()}


def _spaced(text: str) -> str:
    """'qtyOnHand2' as 'qty on hand 2'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", text[:100])
    plain = unicodedata.normalize("NFKD", text).casefold()
    return " ".join(
        re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))
    )


@lru_cache(maxsize=4096)
def cues_in(text: str) -> frozenset[str]:
    """Those that any word of a header or a cell gives."""
    words = _spaced(text)
    return frozenset(cue for cue, pattern in _patterns().items() if pattern.search(words))


def without(text: str, *cues: str) -> str:
    """The words that give none of these cues."""
    rest = _spaced(text)
    for each in cues:
        rest = _patterns()[each].sub("", rest)
    return rest.strip()


def cues_of_head(header: str) -> frozenset[str]:
    """Those of the word that says what a column is: the last, or the last before a preposition.

    Supplier expiry is an expiry, and Received to date is no date.
    """
    words = _spaced(re.sub(r"(?<=\w) ?\(.*", "", header.replace("#", " no ")))
    phrase = re.split(r" (?:at|by|for|from|in|per|this|to) ", words)[0]
    return cues_in(phrase.rpartition(" ")[2])


def says_only(text: str, cue: str) -> bool:
    """'Credit note' and 'Voided sale' do, but not 'Cancel the onions'."""
    rest = without(text, cue, "sale", "receipt", "line", "ordinary")
    return cue in cues_in(text) and len(rest) < 3
