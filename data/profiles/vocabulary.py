"""The words in which grid operators name their columns, as patterns over `words(name)`."""

import functools
import re
import unicodedata

_UNACCENTED = str.maketrans("łøđıæ", "lodia")
_UNITS = {
    "百万kw": "gw", "万千瓦时": "wankwh", "万千瓦": "wankw",
    "万kwh": "wankwh", "万kw": "wankw", "千kw": "mw",
    "千瓦时": "kwh", "千瓦": "kw", "兆瓦时": "mwh", "兆瓦": "mw", "吉瓦": "gw",
    "квтч": "kwh", "квт": "kw", "мвтч": "mwh", "мвт": "mw", "гвт": "gw",
}  # fmt: skip
_UNIT = re.compile(f"({'|'.join(_UNITS)})(h?)")
_WORD = re.compile(r"[\u3040-\u9fff]+|[^\W_\u3040-\u9fff]+|%")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNACCENTED)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@functools.lru_cache(maxsize=16384)
def words(name: str) -> str:
    """Lower-case words without accents: "TotalLoad[MW]" gives "total load mw"."""
    spaced = _plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))
    return " ".join(_WORD.findall(_UNIT.sub(lambda m: f" {_UNITS[m[1]]}{m[2]} ", spaced)))


def _any(whole: str, anywhere: str = "") -> re.Pattern[str]:
    """Whole words, in which * is any ending and _ a space; and parts of words."""
    listed = "|".join(whole.split()).replace("*", r"\w*").replace("_", " ")
    return re.compile(_plain("|".join([rf"\b(?:{listed})\b", *anywhere.split()]).replace("_", " ")))


LOAD = _any(
    "load demand consumption total(load|demand)(value)? (netz|gesamt)?last(gang|profil)?"
    " (strom)?(verbrauch|nachfrage|bedarf) consommation courbe_de_charge demanda consum[oi]?"
    " carga carico fabbisogno domanda (net)?belasting (stroom|elektriciteits)?(verbruik|vraag)"
    " zapotrzebowani[ea] obciążenie zużycie zatížení zaťaženie spot.eba (rendszer)?terhelés"
    " fogyasztás (el|brutto)?(forbru[gk]|förbrukning) (sähkön)?kulutus tarbimine patēriņš"
    " (su)?vartojimas poraba odjem potrošnja opterećenje tüketim* φορτίο ζήτηση товар"
    " потребление нагрузка споживання",
    "负荷 負荷 用电量 需求 需要",
)
SOLAR = _any(
    "solar(a|e|strom|energie|einspeisung|erzeugung)?"
    " solaire pv (ph|f)oto[vw]olta* zonne* sol(kraft|celle|energi)* aurinko* fve"
    " naperőmű* päikese* saules son[cč]n* sun[cč]* güne[sþ] φωτοβολτα* ηλιακ* фец слънч* солнеч*"
    " соняч*",
    "光伏 太阳能 太陽光",
)
WIND = _any(
    "wind((kraft|energie|strom)*|power|einspeisung|erzeugung)?"
    " éolien* eólic[ao]s? eolian* wiatr* (hav|land)?vind(kraft*|møller)?"
    " (meri|maa)?tuul[ie]* vte větrn* vetern* vjetr* szél(erőmű*)? vēj[ao] rüzgar αιολικ*"
    " вятър* ветр* вітр*",
    "风电 风力 风能 風力",
)
OFFSHORE = _any("wind_?off off_?wind see sea", "off_?shore")
ONSHORE = _any("wind_?on on_?wind an_land", "on_?shore")
# These say where only beside a word for wind.
AT_SEA = _any("en_mer marin[ao] morsk* op_zee hav(vind*|møller|sbaserad)? merituul*", "海上 洋上")
ON_LAND = _any("terrestre lądow* op_land land(vind*|møller|baserad) maatuul*", "陆上 陸上")
# These mean something else too often to count within a longer name, or beside a surer one.
DOUBTFUL = {"charge": "load", "実績": "load", "当日実績": "load", "sol": "Solar", "zon": "Solar"}

SOMETHING_ELSE = _any(
    "in[ck]l price preis speed irradiance radiation direction installed installierte? curtail*"
    " thermal heat(ing)? storage error shed* reserves? dhw"
    " net_load capacity(?!_factor) share_(of|in) coverage"
    " anteil tco couverture résiduel* pomp* bombeo bombagem čerpán*"
    " térmic[ao] thermique prix precio prezzo"
    " cena stockage batteries? baterias? capacit[ée] capacidad installée instalada installata"
    " zainstalowan* vitesse velocidad gaz",
    r"residual pump \w_actual_consumption"  # the last is a power plant's own use
    " 制御 抑制 揚水 装机 弃 净负荷 価格 价格",
)
FORECAST = _any(
    "prévision* previst[ao] previsão programm?a[dt][ao] voorspel* ennuste predikce terv* tahmin*",
    "forecast progno[sz] day_ahead intraday πρόβλεψ прогноз 予測 予想 预测",
)
LOAD_FACTOR = _any(
    "load_factors? (facteur|taux)_de_charge tch fac?tor_de_(carga|capacidade?) fattore_di_carico"
)
AVAILABILITY = _any("profile? availability capacity_factors? cf verfügbarkeit disponibili*")
GENERATION = _any(
    "generation erzeugung production einspeisung generación producción produção produzione"
    " generazione generacja productie produk[ct]* výroba tuotanto",
    "発電 发电 出力",
)
FILLER = _any("power leistung puissance potencia potenza total[e]? actual value in")

HOUR = _any(
    "(trading_|delivery_|opr_)?(hours?|hr)(_of_(the_)?(year|day)|_ending|_beginning|_number)? h he"
    " t stunde time (time_?)?step snapshot index unnamed_0 heures? hora ora godz(ina)? uur hodina"
    " timme tunti tund valanda stunda saa?t ura ώρα час 时 小时 時 時刻 时刻"
)
PERIOD = _any(
    "((settlement|trading|delivery|dispatch|time|opr)_?)?(period[eo]?|interval[lo]?|slot|block)"
    "(_?(id|no|nr|number|index))? sp tp isp ptu pte mtu half_?hour quarter(_?hour)? qh"
    " viertelstunde quart_d_heure cuarto(_de_hora)? kwartier kwadrans okres 時刻コード コマ 时段"
)
YEAR = _any("year jahr yr année año anno ano rok jaar år vuosi 年")
MONTH = _any("month monat mo mois mes mese miesiąc maand måned månad kuukausi 月")
DAY = _any("day tag dy jour día giorno dzień dag päivä 日")
MINUTE = _any("minutes? min minut[oa]? 分")
TIME = _any("time (time)?stamp date datetime datum zeit zeitstempel utc unix epoch")
DATE = _any("data fecha doba dato dátum tarih дата", "日付 日期 年月日")
END = _any("end ende ending bis to until fin fine hasta koniec einde slut päättyminen")

MONTHS = [
    _any(forms)
    for forms in (
        "jan* ene* gen* sty*", "feb* fév* lut*", "mar* mrz mrt maa*", "apr* avr* abr* kwi*",
        "ma[iyj]* mag* mei", "jun* juin giu* cze*", "jul* juil* lug* lip*", "aug* aoû* ago* sie*",
        "sep* set* wrz*", "o[ck]t* ott* out* paź*", "nov* lis*", "de[cz]* dic* gru*",
    )
]  # fmt: skip
