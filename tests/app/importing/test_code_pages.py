import sys

import pytest

from app.importing.code_pages import likeliest_code_page

NAMES = {
    "cp1252": "Äpfel;Möhren;Kürbis;Grünkohl",
    "latin-1": "Äpfel, rot",
    "cp1250": "Jabłka;Ogórki;Śliwki;Rzeżucha",
    "cp1251": "Яблоки;Груши;Морковь;Капуста",
    "gbk": "苹果;西兰花;大白菜;胡萝卜",
    "cp932": "りんご;キャベツ;大根;玉ねぎ",
}


@pytest.mark.parametrize("page", NAMES)
@pytest.mark.parametrize("stand_in", [False, True])
def test_either_detector_reads_a_few_names(monkeypatch, page, stand_in):
    if stand_in:
        monkeypatch.setitem(sys.modules, "chardetng_py", None)
    saved = NAMES[page].encode(page)
    assert saved.decode(likeliest_code_page(saved)) == NAMES[page]
