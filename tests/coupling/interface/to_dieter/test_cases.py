"""Costs and bounds, against values worked out by hand from the figures in conftest.py."""

import pytest
from pytest import approx

from remind_dieter.coupling.interface.tables.rmdata import RemindData, RemindYear
from remind_dieter.coupling.interface.to_dieter.fuel_prices import fit_line, fuel_prices
from remind_dieter.coupling.interface.to_dieter.year_case import paper_case
from remind_dieter.coupling.interface.to_dieter.years import prepare_years
from remind_dieter.data.errors import InputError
from remind_dieter.data.symbols import EPS, NA, Symbol, Tables

AT = (2030, "DEU")
# Capital recovery factors at 5 %, by lifetime, as in any table of annuities.
CRF = {20: 0.0802426, 25: 0.0709525, 30: 0.0650514, 35: 0.0610717, 40: 0.0582782, 45: 0.0562617}


def near(value):
    return approx(value, rel=2e-6)


@pytest.fixture
def derive(make_rmdata):
    def year_case(**changes):
        data = RemindData(make_rmdata(**changes))
        return paper_case(RemindYear(data, 2030), fuel_prices(data))

    return year_case


def bounds(year_case):
    plants = year_case.case.plants | {"grid": year_case.case.grid}
    return {name: (round(p.min_mw), p.max_mw and round(p.max_mw)) for name, p in plants.items()}


def test_the_fuel_price_line():
    years = [2020, 2030, 2040]
    # Mean 20, slope (30 - 10) / 20 years.
    assert fit_line({2020: 5, 2030: 30, 2040: 25}, years) == {2020: 10, 2030: 20, 2040: 30}
    # The negative price counts as 0: mean 4, slope 0.3.
    assert fit_line({2020: -9, 2030: 6, 2040: 6}, years) == {2020: 1, 2030: 4, 2040: 7}
    assert fit_line({2020: 1, 2040: 3}, years) == {2020: 1, 2040: 3}
    assert fit_line({2030: 1 / 3}, years) == dict.fromkeys(years, 0.33)
    assert fit_line({}, years) == dict.fromkeys(years, 10)


def test_eps_is_no_point_of_the_line_and_the_fit_can_be_switched_off(make_rmdata):
    years = (2020, 2030, 2040, 2050)
    prices = zip(years, (0.0438, 0.2628, 0.219, EPS), strict=True)  # 5, 30 and 25 USD/MWh
    gas = {"p32_fuelprice_avgiter": {(year, "DEU", "pegas"): price for year, price in prices}}
    fitted = fuel_prices(RemindData(make_rmdata(years, **gas)))
    assert fitted["pegas"] == {2020: 10, 2030: 20, 2040: 30}
    raw = fuel_prices(RemindData(make_rmdata(years, s32_DTfuelFit=0, **gas)))
    assert raw["pegas"] == approx({2020: 5, 2030: 30, 2040: 25})


def test_coal_is_weighted_by_generation_before_investment(derive):
    # Half of igcc's 5 GW is new (2.5 years of 1 GW), so pc and igcc weigh 6 : 2.
    coal = derive().costs["coal"]
    overnight, lifetime, eta = 1.65e6, 37.5, 0.425
    assert coal.annuity == near(overnight * 0.05 * 1.05**lifetime / (1.05**lifetime - 1))
    assert coal.fixed_om == near(0.0325 * overnight)
    assert coal.fuel == near(10 / eta)
    assert coal.co2 == near(0.1 * 44 / 12 / eta * 30)  # 0.876 GtC/TWa is 0.1 tC/MWh
    assert coal.variable_om == near(6.25)
    plant = derive().case.dispatchable["coal"]
    assert plant.variable_cost == near(21 / eta + 6.25)
    assert plant.fixed_cost == near(coal.annuity + coal.fixed_om)


def test_a_group_that_does_not_generate_gets_plain_means_and_no_fixed_om(derive):
    gas = derive(vm_prodSe={(*AT, "pegas", "seel", "ngcc"): 0}).costs["CCGT"]
    assert gas.annuity == near(1.2e6 * CRF[35])
    assert gas.fixed_om == 0
    assert gas.fuel == near(30 / 0.55)
    assert gas.co2 == near((0.055 + 0.0055) / 2 * 44 / 12 / 0.55 * 30)
    assert gas.variable_om == near(3)


def test_chp_counts_in_the_carbon_content_only(derive):
    chp = derive(
        COALte32=["pc", "igcc", "CoalCHP"],
        vm_cap={(*AT, "coalchp", 1): 0.02},
        vm_prodSe={(*AT, "pecoal", "seel", "coalchp"): 0.01},
        fm_dataemiglob={("pecoal", "seel", "coalchp", "co2"): 0.438},
    )
    assert chp.costs["coal"].co2 == near(0.075 * 44 / 12 / 0.425 * 30)
    assert bounds(chp)["coal"] == (12_500, 18_000)


def test_adjustment_cost_marginal_grade_and_retirement_raise_the_capital_cost(derive):
    changes = {"o_margAdjCostInv": {(*AT, "spv"): 0.1}, "vm_capEarlyReti": {(*AT, "ngcc"): 0.2}}
    off = derive(**changes).costs
    assert off["Solar"].fixed == near(0.5e6 * (CRF[30] + 0.02))
    assert off["CCGT"].fixed == near(0.8e6 / 0.8 * (CRF[35] + 0.03))
    # Solar's first grade is full; its mean load factor is 0.112, and the next grade's 0.10.
    on = derive(s32_adjCost=1, s32_margVRE=1, **changes).costs
    assert on["Solar"].fixed == near(0.6e6 * 1.12 * (CRF[30] + 0.02))
    assert on["Solar"].adjustment == near(0.1e6 * CRF[30])
    assert on["Wind_on"].fixed == near(1.2e6 * (CRF[25] + 0.02))


@pytest.mark.parametrize(
    ("potentials", "factor"),
    [({1: 0.1}, 0.112 / 0.12), ({2: 0.002}, 1)],
    ids=["no grade is full", "the worst grade in use is full"],
)
def test_the_marginal_grade(derive, potentials, factor):
    changes = {("DEU", "maxprod", rlf, "spv"): value for rlf, value in potentials.items()}
    solar = derive(s32_margVRE=1, pm_dataren=changes).costs["Solar"]
    assert solar.annuity == near(0.5e6 * factor * CRF[30])


def test_the_least_capacity_makes_a_grade_count(derive):
    """Solar's worst grade in use is no longer full, so the marginal one is the empty third."""
    full = {("DEU", "maxprod", 2, "spv"): 0.002}
    least = {(*AT, "spv", 3): 1e-8, (*AT, "hydro", 2): 1e-8}
    year = derive(s32_margVRE=1, pm_dataren=full, vm_capDistr=least)
    assert year.costs["Solar"].annuity == near(0.5e6 * 0.112 / 0.08 * CRF[30])
    assert year.case.dispatchable["ror"].max_mw == near(1e6 * (0.0025 / 0.5 + 0.001 / 0.3))


def test_full_retirement_and_zero_interest_divide_by_nothing(derive):
    nuclear = derive(vm_capEarlyReti={(*AT, "tnrs"): 1}, p32_r4DT={AT: EPS}).costs["nuc"]
    assert nuclear.annuity == near(5e6 / 40)


def test_storage(derive):
    price = {(*AT, "seh2"): 0.438}  # 50 USD/MWh
    battery, hydrogen = derive(s32_DTstor=1, pm_SEPrice=price).case.storage.values()
    assert battery.power_cost == near(0.4e6 * CRF[25] * 1.005)
    assert battery.energy_cost == near(0.1e6 * CRF[25])
    assert (battery.eta_in, battery.eta_out, battery.variable_cost) == near((0.9, 0.9, 0.3))
    assert hydrogen.energy_cost == near(200 * CRF[25])
    assert (hydrogen.eta_in, hydrogen.eta_out, hydrogen.variable_cost) == near((0.8, 0.5, 50))
    assert derive(s32_DTstor=1).case.storage["hydrogen"].variable_cost == 30
    assert not derive(s32_DTstor=1, sm32_iter=0).case.storage


def test_electrolysis_is_part_of_the_demand(derive):
    assert derive().case.demand_mwh == near(525.6e6)
    case = derive(s32_H2switch=1).case
    electrolyser = case.flexible["elh2"]
    assert (case.demand_mwh, electrolyser.demand_mwh) == near((481.8e6, 43.8e6))
    assert electrolyser.fixed_cost == near(0.8e6 * (CRF[20] + 0.05))
    assert electrolyser.variable_cost == near(1)


def test_grid_hydro_and_nuclear(derive):
    case = derive(p32_grid_factor={("DEU",): 2}, vm_capFac={(*AT, "hydro"): 0.8}).case
    weights = {name: plant.grid_weight for name, plant in case.renewable.items()}
    assert weights == {"Solar": 2, "Wind_on": 3, "Wind_off": 6}
    assert case.grid.fixed_cost == near(0.7e6 * (CRF[45] + 0.02))
    river = case.dispatchable["ror"]
    assert (river.annual_factor, river.hourly_limit, river.max_mw) == near((0.4, 0.9, 6250))
    assert case.dispatchable["nuc"].annual_limit == 0.85


def test_validation_mode_keeps_what_stood_before_investment(derive):
    assert bounds(derive(vm_capEarlyReti={(*AT, "igcc"): 0.2})) == {
        "ror": (4000, 5000),  # only the first grade is in use: 0.0025 TWa / 0.5
        "nuc": (4000, 4000),
        "coal": (13_000, 18_000),  # 15 GW - 2.5 GW × 0.8; 1.2 × 15 GW
        "CCGT": (20_000, None),
        "OCGT_eff": (5000, None),
        "bio": (5000, 6000),
        "Wind_on": (50_000, None),
        "Wind_off": (8000, 8000),
        "Solar": (40_000, None),
        "grid": (25_000, None),
    }


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"s32_DTcoupModeswitch": 2}, {"coal": (0, 18_000), "Solar": (0, None), "grid": (0, None)}),
        (
            {"s32_DTcoupModeswitch": 1, "sm32_iter": 20},
            {"Solar": (40_000, None), "grid": (0, None)},
        ),
        (
            {"s32_DTcoupModeswitch": 1, "sm32_iter": 25},
            {"Solar": (50_000, 50_000), "coal": (12_500, 18_000)},
        ),
        (
            {"s32_DTcoupModeswitch": 1, "sm32_iter": 26},
            {"coal": (15_000, 15_000), "ror": (4000, 4000), "OCGT_eff": (5000, None)},
        ),
        ({"region": "FRA"}, {"nuc": (4000, None), "coal": (12_500, None), "bio": (5000, 6000)}),
        ({"region": "FRA", "s32_DTnucBound": 1.2}, {"nuc": (4000, 4800)}),
        (
            {"s32_DTcoalBound": 0, "s32_DTfloor": 0.8, "s32_DTwindoffFix": 0},
            {"coal": (10_000, None), "Wind_off": (6400, None)},
        ),
        ({"vm_cap": {(*AT, "ngt", 1): 5e-7}, "sm32_iter": 10}, {"OCGT_eff": (0, None)}),
        ({"vm_cap": {(*AT, "ngt", 1): 5e-7}, "sm32_iter": 11}, {"OCGT_eff": (0, 0)}),
        ({"vm_cap": {(*AT, "ngt", 1): 0}, "sm32_iter": 11}, {"OCGT_eff": (0, None)}),
    ],
)
def test_modes_regions_and_switches(derive, changes, expected):
    found = bounds(derive(**changes))
    assert {name: found[name] for name in expected} == expected


def test_offshore_wind_can_be_off(derive):
    assert "Wind_off" not in derive(s32_windoff=0).case.renewable
    assert "Wind_off" not in derive(sm32_iter=0, vm_cap={(*AT, "windoff", 1): 0}).case.renewable


def test_ramping_costs(derive):
    case = derive(s32_DTramping=1, p32_DTrampCost={("coal", "c_up"): 30}).case
    coal = case.dispatchable["coal"]
    assert (case.ramping, coal.ramp_up_cost, coal.ramp_down_cost) == (True, 30, 0)


def test_availability_is_rescaled_and_wind_capped(make_rmdata, wavy_profiles):
    windy = {"vm_capFac": {(*AT, "wind"): 1.6}}  # a mean of 0.4
    hourly = prepare_years(make_rmdata(**windy), wavy_profiles).steps[2030].table
    scaled = wavy_profiles.table["Wind_on"] * 0.4 / wavy_profiles.table["Wind_on"].mean()
    assert (scaled > 1).any()
    assert hourly["Wind_on"].to_numpy() == approx(scaled.where(scaled <= 1, 0.99).to_numpy())
    assert hourly["Solar"].mean() == near(0.112)
    coarse = prepare_years(make_rmdata(s32_DTstep=73, **windy), wavy_profiles).steps[2030]
    assert len(coarse) == 120
    assert coarse.mean(coarse.table["Wind_on"]) == near(hourly["Wind_on"].mean())


def test_a_given_mix_decides_the_segments(make_rmdata, wavy_profiles):
    def segments(**changes):
        rmdata = make_rmdata(s32_DTsegments=100, **changes)
        return prepare_years(rmdata, wavy_profiles).steps[2030].step_of_hour.tolist()

    windy, mix = {"vm_capFac": {(*AT, "wind"): 1.6}}, {"p32_DTmix": {(*AT, "spv"): 0.3}}
    assert segments() != segments(**windy)
    assert segments(**mix) == segments(**mix, **windy) != segments()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"regDTCoup": ["DEU", "FRA"]}, "exactly one region"),
        ({"tDT32": []}, "tDT32 holds nothing"),
        ({"s32_DTcoupModeswitch": 3}, "is 3. Set it to 0 or 1 or 2"),
        ({"s32_DTstep": 1.5}, "s32_DTstep is 1.5"),
        ({"p32_r4DT": {AT: NA}}, r"p32_r4DT\(2030, DEU\) is NA"),
        ({"p32_usableSeDisp": {(*AT, "seel"): 0}}, "2030: p32_usableSeDisp"),
        ({"pm_data": {("DEU", "lifetime", "spv"): 0}}, "no lifetime for spv"),
        ({"pm_dataeta": {(*AT, "ngt"): 0}}, "ngt has no efficiency"),
        ({"vm_costTeCapital": {(*AT, "wind"): 0}}, "Wind_on has capacity, but no cost"),
        ({"pm_dataren": {("DEU", "maxprod", 1, "hydro"): 0.001}}, r"ror \(4000 MW\) is above"),
        ({"s32_DTstor": 1, "pm_data": {("DEU", "eta", "storspv"): 81}}, "storage.lith.eta_in"),
    ],
)
def test_bad_data_names_file_and_symbol(make_rmdata, wavy_profiles, changes, message):
    with pytest.raises(InputError, match=rf"RMdata_4DT\.gdx: .*{message}"):
        prepare_years(make_rmdata(**changes), wavy_profiles)


def test_missing_and_misshapen_symbols_are_named(make_rmdata):
    rmdata = make_rmdata()
    kept = (symbol for name, symbol in rmdata.items() if name not in ("vm_cap", "pm_dt"))
    with pytest.raises(InputError, match="missing symbols: vm_cap, pm_dt"):
        RemindData(Tables(kept))
    with pytest.raises(InputError, match=r"pm_dt is a parameter with 0 domains.*\(ttot\)"):
        RemindData(rmdata.updated([Symbol.of_scalar("pm_dt", 5)]))


def test_whole_additions_leave_less_standing_capacity(derive):
    added = {(*AT, "ngcc", 1): 0.001}
    half, whole = (
        derive(p32_ownYears={(2030,): years}, vm_deltaCap=added).case.dispatchable["CCGT"]
        for years in (0, 5)
    )
    assert half.min_mw - whole.min_mw == near(2500)


def test_given_bounds_and_hourly_limits_reach_the_case(derive):
    bounds = {("Solar", "capLo"): 0.2, ("OCGT_eff", "capUp"): 0.05, ("CCGT", "useUp"): 0.5}
    case = derive(
        p32_DTbound={(*AT, *key): value for key, value in bounds.items()},
        p32_minOutput={(*AT, "ngt"): 0.1},
        p32_availability={(*AT, "ngt"): 0.9},
    ).case
    peaker = case.dispatchable["OCGT_eff"]
    assert (peaker.max_mw, peaker.min_output, peaker.hourly_limit) == near((50e3, 0.1, 0.9))
    assert case.renewable["Solar"].min_mw == near(200e3)
    assert case.dispatchable["CCGT"].annual_limit == 0.5
    assert "PSH" not in case.storage


def test_a_bound_brings_in_pumped_hydro_even_without_other_storage(derive):
    data = {"inco0": 2.0, "omf": 0.01, "lifetime": 30, "eta": 0.81, "e2p": 6}
    bounds = {(*AT, "PSH", "capLo"): 0.006, (*AT, "PSH", "capUp"): 0.007}
    pumped = {(char,): value for char, value in data.items()}
    stores = derive(s32_DTstor=0, p32_DTbound=bounds, p32_DTpsh=pumped).case.storage
    assert list(stores) == ["PSH"]
    store = stores["PSH"]
    assert (store.min_mw, store.max_mw, store.min_mwh, store.max_hours) == near((6e3, 7e3, 36e3, 6))
    assert (store.eta_in, store.eta_out) == near((0.9, 0.9))
    assert store.power_cost == near(2e6 * (CRF[30] + 0.01))
