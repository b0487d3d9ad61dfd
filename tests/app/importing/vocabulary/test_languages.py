from datetime import date, timedelta

import pytest
from babel.dates import format_date

from app.importing.tables.spelling.calendar_names import LANGUAGES
from tests.support.files import DAYS, daily, items, levels, refusal, sales

YEAR = [date(2024, 1, 1) + timedelta(n) for n in range(0, 366, 5)]


@pytest.mark.parametrize(
    "header",
    [
        "Référence;Largeur;Prix de vente;Prix d'achat;Durée de vie (jours);Ventes par jour",
        "Código;Ancho;PVP;Precio de coste;Vida útil (días);Ventas diarias",
        "Artikelnummer;Breedte;Verkoopprijs;Inkoopprijs;Houdbaarheid (dagen);Verkoop per dag",
        "Codice articolo;Larghezza;Prezzo di vendita;Costo;Durata;Vendite giornaliere",
        "Código do produto;Largura;Preço de venda;Custo;Validade (dias);Vendas diárias",
        "商品编码;宽度;售价（元/千克）;进价(元/千克);保质期（天）;日均销量",  # noqa: RUF001
        None,
    ],
)
def test_an_item_tables_headers(header):
    file = f"{header}\na;0,2;2,5;1,2;10;20\n" if header else "headers/german.csv"
    fields = ("facing_width", "price", "unit_cost", "shelf_life", "daily_sales")
    assert items(file, *fields, default=()) == {"a": (0.2, 2.5, 1.2, 10, 20)}


@pytest.mark.parametrize(
    "header",
    [
        "Datum,Art.-Nr.,Menge",
        "Date,Code article,Qté",
        "Fecha,Producto,Cantidad",
        "Datum,Artikel,Aantal",
        "Data,Prodotto,Quantità",
        "Data,Produto,Quantidade",
        "销售日期,单品编码,销量(千克)",
    ],
)
def test_a_historys_headers(header):
    assert levels(daily(header, "a,5")) == {"a": 5}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("form", ["full", "long", "EEE d MMM y", "dd-MMM-yy"])
def test_a_year_of_dates_in_words(language, form):
    texts = [f'"{format_date(day, form, language)}"' for day in YEAR]
    days = sales(daily("date,id,qty", "a,1", days=texts)).history.day
    assert days.tolist() == [day.toordinal() for day in YEAR]


@pytest.mark.parametrize("style", ["%y-%m-%d", "%y/%m/%d", "%d-%m-%y", "%d. Mrz %Y um 9:30"])
@pytest.mark.parametrize("count", [1, 14])
def test_a_short_year_is_found_at_either_end(style, count):
    days = DAYS[-count:]
    read = sales(daily("date,id,qty", "a,1", days=[day.strftime(style) for day in days]))
    assert read.history.day.tolist() == [day.toordinal() for day in days]


def test_days_without_a_year_are_not_taken_for_months():
    assert "must be a date" in refusal(
        sales, daily("date,id,qty", "a,1", days=["Mar-25", "Mar-26"])
    )


def test_a_short_year_that_fits_both_ends_is_asked_about():
    file = daily("date,id,qty", "a,1", days=["25-03-24"])
    assert "Set date_order to dmy or ymd" in refusal(sales, file)
    assert sales(file, date_order="ymd").history.day[0] == date(2025, 3, 24).toordinal()
