import pytest

from remind_dieter.data.text import decode, read_toml

WORDS = {
    "gbk": "负荷|时间,负荷(MW),风电,光伏|# 基准情景|煤电|来源：国家能源局|2019年|负荷(万kW)|碳价",
    "cp932": "需要|実績(万kW)|太陽光|# 基準シナリオ|石炭|出典：資源エネルギー庁|表|"
    "ソーラー|風力|日付",
    "cp1250": "obciążenie|Generacja źródeł wiatrowych|Łódź|Výroba větrných elektráren, součet ťuk",
    "cp1251": "Нагрузка, МВт|Товар|ветер",
    "cp1253": "Φορτίο|Αιολικά|Ζήτηση",
    "cp1252": "Süd|Größe|é|à la|Prévision|20 °C|€/MWh|m³|m²|£5|“x”|it’s|a – b|São João|Tromsø"
    "|Århus|ÄÖÜ x|Öl|µg|España|1\xa0000|§ 3|Ísland, Þór|produção"
    "|« été »|Eólica|ÉOLIEN|Øresund é í|½",
    "mac_roman": "Süd|Größe|Prévision|Eólica|für Öl",
    "cp850": "Süd, Größe|Zähler für Öl",
}


@pytest.mark.parametrize(
    ("page", "text"), [(page, text) for page, texts in WORDS.items() for text in texts.split("|")]
)
def test_a_word_among_digits(page, text):
    whole = f"a,{text}\n1,2\n"
    assert decode(whole.encode(page), "file") == whole


def test_second_byte_that_is_a_backslash_in_toml(tmp_path):
    (tmp_path / "a.toml").write_bytes('name = "予定表"'.encode("cp932"))
    assert read_toml(tmp_path / "a.toml") == {"name": "予定表"}
