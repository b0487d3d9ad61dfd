"""Headers in German, French, Spanish, Dutch, Italian, Portuguese and Chinese, in that order.

Words after a bar are looser: they give the field only if none before it does.
"""

HEADERS = {
    "id": """
        artikelnummer,artikelnr,art nr,artikel id,produktnummer | artikel,produkt
        code article,code produit,référence,réf,numéro d'article | produit
        código de artículo,código artículo,código de producto,referencia | artículo,producto
        artikelcode,productcode,productnummer
        codice articolo,codice prodotto,cod articolo | articolo,prodotto
        código do produto,código do artigo,código produto | artigo,produto
        商品编码,单品编码,商品编号,商品代码,货号 | 商品,单品
    """,
    "name": """
        bezeichnung,artikelbezeichnung,artikelname,produktname | artikel,produkt,beschreibung
        désignation,libellé,nom,nom du produit,libellé article | produit
        nombre,nombre del producto,descripción | artículo,producto
        naam,omschrijving,artikelnaam,productnaam,artikelomschrijving
        nome,descrizione,nome prodotto | articolo,prodotto
        descrição,nome do produto,designação | artigo,produto
        商品名称,单品名称,品名,名称 | 商品,单品
    """,
    "category": """
        warengruppe,kategorie | abteilung
        catégorie,famille | rayon
        categoría,familia | sección
        categorie,productgroep,artikelgroep | afdeling
        categoria,famiglia | reparto
        família | seção,secção
        分类名称,分类,类别,品类
    """,
    "price": """
        verkaufspreis,vk,vk preis | preis,einzelpreis,stückpreis
        prix de vente,prix vente,pv | prix,prix unitaire
        precio de venta,precio venta,pvp | precio,precio unitario
        verkoopprijs | prijs,stukprijs
        prezzo di vendita,prezzo vendita | prezzo,prezzo unitario
        preço de venda,preço venda | preço,preço unitário
        销售单价,售价,零售价,销售价 | 单价,价格
    """,
    "unit_cost": """
        einkaufspreis,ek,ek preis,einstandspreis | stückkosten,kosten
        prix d'achat,prix achat,coût d'achat,pa | coût,coût unitaire
        precio de compra,precio de coste,precio de costo | coste,costo,coste unitario,costo unitario
        inkoopprijs,kostprijs
        prezzo di acquisto,prezzo d'acquisto,costo di acquisto
        preço de custo,preço de compra | custo,custo unitário
        进价,进货价,成本价,批发价,批发价格,采购价 | 成本
    """,
    "discount_price": """
        reduzierter preis
        prix réduit,prix soldé
        precio rebajado
        afgeprijsde prijs
        prezzo scontato
        preço com desconto
        折扣价,折后价
    """,
    "store": """
        filiale,filialnummer,filial nr | markt,standort,geschäft
        magasin,point de vente | boutique
        tienda,sucursal
        winkel,filiaal,vestiging
        negozio,punto vendita
        loja,filial
        门店,门店名称,门店编号,店铺
    """,
    "unit": "einheit,mengeneinheit\nunité\nunidad\neenheid\nunità di misura\nunidade\n单位",
    "currency": "währung\ndevise\nmoneda\nmunteenheid\nvaluta\nmoeda\n币种",
    "tax_rate": """
        mwst satz,steuersatz,ust satz | mwst,ust
        taux de tva,taux tva | tva
        tipo de iva | iva
        btw tarief | btw
        aliquota iva,aliquota
        taxa de iva
        税率
    """,
    "margin": "handelsspanne,spanne,marge\ntaux de marque\nmargen\nmargine\nmargem\n毛利率",
    "markup": "aufschlag\ntaux de marge\nricarico\n加价率",
    "facing_width": "breite\nlargeur\nancho,anchura\nbreedte\nlarghezza\nlargura\n宽度,宽",
    "height": "höhe\nhauteur\nalto,altura\nhoogte\naltezza\n高度,高",
    "shelf_life": """
        haltbarkeit,haltbarkeitsdauer,haltbarkeitstage,mhd tage
        durée de vie,durée de conservation | conservation
        vida útil,días de vida | duración
        houdbaarheid
        durata,durata di conservazione,vita utile | conservazione
        prazo de validade,dias de validade | validade
        保质期,货架期,保鲜期
    """,
    "daily_sales": """
        absatz pro tag,tagesabsatz,verkäufe pro tag,absatz/tag
        ventes par jour,ventes/jour,ventes journalières,ventes quotidiennes
        ventas diarias,venta diaria,ventas por día
        verkoop per dag,afzet per dag,dagverkoop,dagafzet
        vendite giornaliere,vendite al giorno
        vendas diárias,vendas por dia
        日销量,日均销量
    """,
    "weekly_sales": """
        absatz pro woche,absatz/woche,wochenabsatz
        ventes par semaine,ventes/semaine,ventes hebdomadaires
        ventas semanales
        verkoop per week
        vendite settimanali
        vendas semanais
        周销量
    """,
    "case_size": """
        gebindegröße,vpe,verpackungseinheit
        colisage,pcb
        unidades por caja
        colli inhoud,doosinhoud
        pezzi per collo
        unidades por caixa
        箱规,每箱数量
    """,
    "min_order": """
        mindestbestellmenge
        commande minimum
        pedido mínimo
        minimale bestelling
        ordine minimo
        encomenda mínima
        起订量,最小订货量
    """,
    "lead_time": """
        lieferzeit
        délai de livraison
        plazo de entrega
        levertijd
        tempo di consegna
        prazo de entrega
        交货期,提前期
    """,
    "delivery_days": """
        liefertage
        jours de livraison
        días de entrega,días de reparto
        leverdagen
        giorni di consegna
        dias de entrega
        送货日,配送日
    """,
    "supplier": "lieferant\nfournisseur\nproveedor\nleverancier\nfornitore\nfornecedor\n供应商",
    "supplier_code": """
        lieferantenartikelnummer,lieferanten artikelnr
        référence fournisseur,réf fournisseur
        referencia del proveedor,referencia proveedor
        artikelnummer leverancier
        codice articolo fornitore
        referência do fornecedor
        供应商货号
    """,
    "stock": """
        bestand,lagerbestand
        stock actuel
        existencias,inventario
        voorraad
        giacenza,scorte
        estoque
        库存,库存数量
    """,
    "use_by": """
        mhd,verbrauchsdatum,ablaufdatum
        dlc,date limite,date de péremption
        caducidad,fecha de caducidad
        tht,tgt
        scadenza,data di scadenza
        data de validade
        到期日,有效期至
    """,
    "on_order": "bestellt\nen commande\nen pedido\nbesteld\nin ordine\nencomendado\n在途",
    "on_order_date": """
        lieferdatum
        date de livraison
        fecha de entrega
        leverdatum
        data di consegna
        data de entrega
        到货日期
    """,
    "date": """
        datum,verkaufsdatum,belegdatum | tag
        date de vente | jour
        fecha,fecha de venta | día
        verkoopdatum | dag
        data,data di vendita,data vendita | giorno
        data da venda,data de venda
        日期,销售日期
    """,
    "quantity": """
        absatz,verkaufsmenge,absatzmenge,verkaufte menge | menge,anzahl,stück,stückzahl
        quantité vendue,qté vendue | quantité,qté
        unidades vendidas,cantidad vendida | cantidad,unidades,uds
        aantal verkocht,afzet | aantal,hoeveelheid
        quantità venduta | quantità,qtà,pezzi
        quantidade vendida | quantidade,qtd,qtde
        销量,销售数量,销售量 | 数量
    """,
    "revenue": """
        umsatz
        chiffre d'affaires,ca
        facturación,importe
        omzet
        fatturato,incasso,importo
        faturamento,valor total
        销售额,销售金额
    """,
    "sold_out": "ausverkauft\nrupture\nagotado\nuitverkocht\nesaurito\nesgotado\n缺货,售罄",
    "promotion": "aktion,angebot\npromoción,oferta\naanbieding\npromozione\npromoção\n促销",
    "shelf": "regal,regalboden,fach\nétagère,tablette\nestante,balda\nschap,plank\nripiano\n货架",
}


def tiers_of(field: str) -> tuple[str, str]:
    """The field's closer headers and its looser ones, each separated by commas."""
    lines = [line.partition("|") for line in HEADERS.get(field, "").splitlines()]
    return ",".join(line[0] for line in lines), ",".join(line[2] for line in lines)
