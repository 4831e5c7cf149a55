"""Look-alikes of grid operators' and other models' files. Each holds the same rising load."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from remind_dieter.data.errors import InputError
from remind_dieter.data.profiles import dates, names

LOAD = 10_000.0 + np.arange(8760)
SHARE = LOAD / 40_000
CLOCK = pd.date_range("2023", periods=8760, freq="h")


def local(zone, step="h"):
    return pd.date_range("2023", "2024", freq=step, tz=zone, inclusive="left")


def days(times, form="%Y-%m-%d"):
    codes, distinct = times.tz_localize(None).normalize().factorize()
    return distinct.strftime(form)[codes]


def elapsed(times):
    """Each interval's number since midnight."""
    return pd.Series(0, times).groupby(days(times).to_numpy()).cumcount().to_numpy() + 1


def neso():
    times, load = local("Europe/London", "30min"), LOAD.repeat(2)
    when = {"SETTLEMENT_DATE": days(times, "%d-%b-%Y"), "SETTLEMENT_PERIOD": elapsed(times)}
    return when | {"ND": load, "ENGLAND_WALES_DEMAND": load - 900}


def hours_23_to_25_newest_first():
    times = local("Europe/Rome")[::-1]
    return {"Data": days(times, "%Y%m%d"), "Ora": elapsed(times[::-1])[::-1], "Carico": LOAD[::-1]}


def hours_then_quarter_hours():
    hours, quarters = local("Europe/Madrid"), local("Europe/Madrid", "15min")
    times = hours[:6551].append(quarters[4 * 6551 :])  # from 1 October
    energy = np.r_[LOAD[:6551], LOAD[6551:].repeat(4) / 4]
    return {"Fecha": days(times), "Periodo": elapsed(times), "Demanda (MWh)": energy}


def pse():
    times = local("Europe/Warsaw")
    hours = np.where(times.tz_localize(None).duplicated(), "3A", (times.hour + 1).astype(str))
    values = {"Dobowa prognoza zapotrzebowania KSE": 1, "Rzeczywiste zapotrzebowanie KSE": LOAD}
    return {"Data": days(times, "%Y%m%d"), "Godz.": hours} | values


def hour_25_is_the_repeated_one():
    times = local("America/Los_Angeles")
    hours = np.where(times.tz_localize(None).duplicated(), 25, times.hour + 1)
    table = pd.DataFrame({"Date": days(times), "HE": hours, "Load": LOAD})
    return table.sort_values(["Date", "HE"])


def hour_and_quarter():
    times = CLOCK.repeat(4)
    when = {"Date": days(times), "Hour": times.hour + 1, "Interval": np.tile([1, 2, 3, 4], 8760)}
    return when | {"Load": LOAD.repeat(4)}


def period_under_any_name():
    times = local("Europe/Berlin", "30min")
    when = {"Tag": days(times), "Nr": elapsed(times), "Data publikacji": "2024-02-02 10:11"}
    return when | {"Last": LOAD.repeat(2)}


def new_zealand():
    times = local("Pacific/Auckland", "30min")  # shares one change of the clocks with Sydney
    periods = [f"TP{number}" for number in elapsed(times)]
    return {"TradingDate": days(times), "TradingPeriod": periods, "Demand": LOAD.repeat(2)}


def date_parts_and_period():
    when = {"Year": 2023, "Month": CLOCK.month, "Day": CLOCK.day, "Period": CLOCK.hour + 1}
    return when | {"Load": LOAD}


def hour_ranges_and_french_months():
    months = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.".split()  # noqa: SIM905
    day = [f"{time.day} {months[time.month - 1]} 2023" for time in CLOCK]
    return {"Date": day, "Heures": [f"{h:02} - {h + 1:02}" for h in CLOCK.hour], "Charge": LOAD}


def eia_zone_names():
    ends = local("America/Denver") + pd.Timedelta("1h")
    return {"Timestamp (Hour Ending)": ends.strftime("%m/%d/%Y %I %p %Z"), "Demand (MWh)": LOAD}


def eia_local_ends():
    ends = (local("America/New_York") + pd.Timedelta("1h")).tz_localize(None)
    return {"Local Time at End of Hour": ends, "Demand (MW)": LOAD, "Demand (MW) (Imputed)": 1}


def zone_column_in_any_order():
    times = local("America/New_York")
    zone = np.where(times.tz_localize(None) - times.tz_convert(None) < "-4h", "EST", "EDT")
    table = pd.DataFrame({"Time Stamp": times.tz_localize(None), "Time Zone": zone, "Load": LOAD})
    return table.sample(frac=1, random_state=0)


def tepco():
    hours = CLOCK.hour.astype(str) + ":00"
    return {"DATE": days(CLOCK, "%Y/%m/%d"), "TIME": hours, "実績(万kW)": LOAD / 10}


def ree():
    return {"Hora": CLOCK, "Real": LOAD, "Prevista": 1, "Programada": 2}


def energy_charts():
    others = {"Residual load": 1, "Renewable share of load (%)": 2, "Load of industry": 3}
    return {"Date": CLOCK, "Load Power (MW)": LOAD} | others


@pytest.mark.parametrize(
    "layout",
    [neso, hours_23_to_25_newest_first, hours_then_quarter_hours, pse, hour_25_is_the_repeated_one,
     hour_and_quarter, date_parts_and_period, hour_ranges_and_french_months, eia_zone_names,
     new_zealand, period_under_any_name,
     eia_local_ends, zone_column_in_any_order, tepco, ree, energy_charts],
)  # fmt: skip
def test_load(layout, read):
    reading = read(pd.DataFrame(layout()))
    assert_allclose(reading.table["load"], LOAD, rtol=1e-14)
    assert reading.origins["load"].period.startswith("2023-01-01 00:00 to 2024-01-01 00:00")
    assert not any("interpolated" in note for note in reading.notes)


def test_period_that_no_day_has_is_refused(read):
    table = pd.DataFrame(date_parts_and_period())
    table.loc[30, "Period"] = 70
    with pytest.raises(InputError, match="line 32, column 'Period': a day has no period 70"):
        read(table)


@pytest.mark.parametrize("code", ["HR", "HE", "DAY", "W", "KW"])
@pytest.mark.parametrize("time", [{"HOUR": range(1, 8761)}, {"Date": days(CLOCK), "h": CLOCK.hour}])
def test_code_of_a_region_is_no_time_or_unit(read, code, time):
    table = pd.DataFrame(time | {"DE": 5, code: LOAD.astype(int), "UK": 7})
    assert_array_equal(read(table, columns={"load": code}).table["load"], LOAD)


@pytest.mark.parametrize(
    ("head", "time", "choice"),
    [
        ("Zone,X\nKind,Onshore wind,,\nDate,Hour,1982,1983", "01.01.,1,", {"year": "1983"}),
        ("Hour,1982.0,1983.0", "{hour},", {"columns": {"Wind_on": "1983"}}),
        ("1982,1983", "", {"columns": {"Wind_on": "1983"}}),
        ("snapshot,3,1", "{time},", {"columns": {"Wind_on": "1"}}),
        ("source,a,b\nutc_timestamp,3,1", "{time},", {"columns": {"Wind_on": "1"}}),
        (",0,1", "{time},", {"columns": {"Wind_on": "1"}}),
        (",Total,7\nhour,a,b", "t{hour},", {"columns": {"Wind_on": "b"}}),
    ],
)
def test_numbers_in_the_header(read, head, time, choice):
    rows = (
        f"{time.format(hour=i + 1, time=stamp)}0.5,{SHARE[i]}"
        for i, stamp in enumerate(CLOCK.astype(str))
    )
    assert_array_equal(read("\n".join([head, *rows]), **choice).table["Wind_on"], SHARE)


@pytest.mark.parametrize(("units", "scale"), [("-,-,-", 1), ("h,GW,GW", 1000)])
def test_units_below_country_codes_and_grouped_hours(read, units, scale):
    rows = "".join(f'"{hour + 1:,}",5,{load}\n' for hour, load in enumerate(LOAD))
    reading = read(f"HOUR,DE,UK\n{units}\n{rows}", columns={"load": "UK"})
    assert_array_equal(reading.table["load"], LOAD * scale)


def test_title_does_not_pick_the_first_of_several_years(read):
    with pytest.raises(InputError, match="2 columns could be Wind_on: '1982', '1983'"):
        read("Kind,Onshore wind,\nHour,1982,1983\n" + "1,0.5,0.25\n" * 8760)


@pytest.mark.parametrize(
    ("near", "exact", "asked"),
    [
        ("EV demand", "Demand [MW]", None),
        ("load profile", "load", None),
        ("DE_LU_load", "DE_load", "DE"),
        ("Centre-North [MW]", "North [MW]", "north"),
        ("Residual load [MW]", "Load [MW]", "Load"),
    ],
)
def test_exact_name_wins(read, near, exact, asked):
    reading = read(pd.DataFrame({near: 5, exact: LOAD}), columns={"load": asked} if asked else {})
    assert_array_equal(reading.table["load"], LOAD)


@pytest.mark.parametrize(
    ("series", "headers"),
    [
        ("load", "Consommation (MW)|Fabbisogno|Obciążenie|Zatížení [MW]|Sähkönkulutus|Forbruk"
                 "|Φορτίο|Товар|Belasting|Consum|エリア需要|负荷(MW)"),
        ("Solar", "Solaire|Solar fotovoltaica|Generacja źródeł fotowoltaicznych|Zonne-energie"
                  "|Solkraft|Aurinkovoima|FVE|太陽光発電実績|光伏|Factor de carga solar"),
        ("Wind_on", "Eolien|Éolien terrestre|Eólica|Eolico|Generacja źródeł wiatrowych|Vindkraft"
                    "|Wind op land|Tuulivoima|Αιολικά|風力発電実績|陆上风电"),
        ("Wind_off", "Eolien en mer|Eolien offshore|Eólica marina|Wind op zee|Havvind|海上风电"),
        (None, "Solar térmica|Consumo bombeo|TCO Eolien (%)|Battery charge|太陽光出力制御量"
               "|Taux de charge|Heating demand|Anteil EE an der Last|Vitesse éolienne"),
    ],
)  # fmt: skip
def test_names_in_other_languages(series, headers):
    found = {header: names.recognise(header)[0] for header in headers.split("|")}
    assert found == dict.fromkeys(found, series)


@pytest.mark.parametrize(
    ("winter", "summer", "offsets"),
    [
        ("GMT", "BST", [0, 60]),
        ("GMT", "IST", [0, 60]),
        ("(WET)", "(WEST)", [0, 60]),
        ("MEZ", "MESZ", [60, 120]),
        ("ACDT", "ACST", [630, 570]),
        ("Pacific Standard Time", "Pacific Daylight Time", [-480, -420]),
        ("+01:00[Europe/Paris]", "+02:00[Europe/Paris]", [60, 120]),
        ("+0100 CET", "+0200 CEST", [60, 120]),
    ],
)
def test_zone_names_give_offsets(winter, summer, offsets):
    stamps = dates.read_stamps([f"2023-01-15 01:00 {winter}", f"2023-07-15 01:00 {summer}"])
    assert stamps.offsets.tolist() == offsets


@pytest.mark.parametrize(
    ("time", "step"),
    [
        ({"snapshot": CLOCK[::3]}, 3),
        ({"snapshot": CLOCK[::4] + pd.Timedelta("4h")}, 4),
        ({"time": local("Europe/Berlin")[::3].tz_localize(None)}, 3),
        ({"time": local("Asia/Kolkata")[::6]}, 6),
        ({"hour": range(1, 8761, 2)}, 2),
        ({"date": days(CLOCK[::3]), "hour": CLOCK[::3].hour}, 3),
        ({"date": days(CLOCK[::3]), "period": CLOCK[::3].hour // 3 + 1}, 3),
    ],
)
def test_long_steps_are_held(read, time, step):
    reading = read(pd.DataFrame(time | {"load": LOAD[::step]}))
    load, held = reading.table["load"], LOAD[::step].repeat(step)
    # Without a zone, summer time cannot be told from a shift of the steps by an hour.
    is_summer_time = "time" in time and step == 3
    assert_allclose(load, held, atol=step * is_summer_time, rtol=0)
    assert any(f"steps are {step} hours long" in note for note in reading.notes)


def test_energy_of_long_steps_is_kept_when_the_clocks_change(read):
    table = pd.DataFrame({"Time (CET)": CLOCK[::3], "load [MWh]": LOAD[::3]})
    assert read(table).table["load"].sum() == pytest.approx(LOAD[::3].sum(), rel=1e-14)
