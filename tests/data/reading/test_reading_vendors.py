"""Vendors' layouts: bars, times, zones, headers, returns, splits and rates."""

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date

from l1lib import read_prices, read_rates

DAYS = pd.bdate_range("2022-10-03", periods=90)
BARS = pd.DatetimeIndex(
    [day + pd.Timedelta(minutes=570 + 45 * k) for day in DAYS[:10] for k in range(9)]
)
MONTHS = pd.date_range("2010-01-01", periods=90, freq="MS")
RETURNS = np.random.default_rng(5).normal(0, 1.1, 90).round(2)
GROWTH = np.cumprod(1 + RETURNS / 100)
CLOSES = (80 * GROWTH).round(2)


@pytest.fixture
def file(tmp_path):
    """Write a row for each date, from a pattern of its date and its bar's prices."""

    def file(header, row, dates=DAYS, values=CLOSES, footer=""):
        opens = np.append(values[0], values[:-1]) * 1.001
        rows = [
            row.format(
                d=d,
                c=c,
                open=f"{o:.2f}",
                high=f"{max(o, c) * 1.01:.2f}",
                low=f"{min(o, c) * 0.99:.2f}",
                unix=int(d.timestamp()),
                hhmm=100 * d.hour + d.minute,
                share=(60 * d.hour + d.minute) / 1440,
            )
            for d, o, c in zip(dates, opens, values, strict=True)
        ]
        path = tmp_path / "my.csv"
        path.write_text("\n".join([*filter(None, [header]), *rows, footer]), encoding="utf-8")
        return path

    return file


def assert_reads(prices, dates=DAYS, values=CLOSES):
    assert list(prices.index) == list(dates)
    np.testing.assert_allclose(prices, values, rtol=1e-12)


@pytest.mark.parametrize(
    "row",
    [
        "{d:%Y.%m.%d},00:00,{open},{high},{low},{c},700",
        "{d:%Y%m%d};{open};{high};{low};{c}",
        "XYZ,{d:%Y%m%d},{open},{high},{low},{c},700,0",
        "{d:%y%m%d},{open},{high},{low},{c},700",
        "{unix},{low},{high},{open},{c},700",
        "{d:%F},{c},{high},{low},{open},700",
    ],
)
def test_the_close_is_found_without_headings(file, row):
    assert_reads(read_prices(file("", row)))


def test_columns_that_are_no_bar_are_not_guessed(file):
    with pytest.raises(ValueError, match="show no close; pass column="):
        read_prices(file("", "{d:%F},{high},{low},{c},700"))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Datetime,Close", "{d},{c}"),
        ("Datetime,Close", "{d}-04:00,{c}"),
        ("Date,Close", "{d:%m/%d/%Y %I:%M}\u202f{d:%p},{c}"),
        ("Date,Close", "{d:%Y%m%d  %T} US/Eastern,{c}"),
        ("Date,Close", "{d:%Y%m%d%H%M},{c}"),
        ("timestamp,close", "{unix}000,{c}"),
        ("Date,Time,Close", "{d:%F},{d:%I:%M %p},{c}"),
        ("Time,Date,Close", "{d:%T},{d:%F},{c}"),
        ("Date,Time,Close", "{d:%F},{share},{c}"),
        ("Datum;Uhrzeit;Kurs", "{d:%d.%m.%Y};{d:%H.%M};{c}"),
        ("<TICKER>,<DATE>,<TIME>,<CLOSE>", "X,{d:%y%m%d},{d:%H%M%S},{c}"),
        ("", "{d:%Y%m%d},{hhmm},{open},{high},{low},{c},7"),
        ("", "{d:%Y%m%d %H%M%S};{open};{high};{low};{c};0"),
    ],
)
def test_intraday_bars_keep_their_times(file, header, row):
    assert_reads(read_prices(file(header, row, BARS)), BARS)


def test_a_twelve_hour_clock_needs_its_half(file):
    with pytest.raises(ValueError, match=r"line 7: .* no AM or PM"):
        read_prices(file("Date,Close", "{d:%F %I:%M},{c}", BARS))


def test_the_hour_that_autumn_repeats_keeps_both_bars(file):
    hours = pd.date_range("2022-11-04", periods=90, freq="h")
    local = hours.tz_localize("UTC").tz_convert("America/New_York")
    prices = read_prices(file("Date,Close", "{d},{c}", local))
    assert_reads(prices, hours)
    assert "times in UTC" in prices.attrs["report"]


@pytest.mark.parametrize("zone", ["America/New_York", "Europe/Berlin", "Asia/Tokyo"])
def test_a_trading_day_survives_another_zones_clock(file, zone):
    for stamps in (
        DAYS.tz_localize("UTC").tz_convert(zone),
        DAYS.tz_localize(zone).tz_convert("UTC"),
        (DAYS + pd.Timedelta("16h")).tz_localize(zone),
    ):
        assert_reads(read_prices(file("Date,Close", "{d},{c}", stamps)))


@pytest.mark.parametrize("time", ["16:00:00-05:00", "23:00", "24:00", "12:00:00.123456789012"])
@pytest.mark.parametrize("step", ["B", "D", "W-SUN", "ME"])
def test_a_late_close_keeps_its_date(file, time, step):
    dates = pd.date_range("2012-01-01", periods=90, freq=step)
    assert_reads(read_prices(file("Date,Close", f"{{d:%F}} {time},{{c}}", dates)), dates)


@pytest.mark.parametrize("spelling", ["%y%m%d", "%d%m%y", "%m%d%y", "%d%m%Y", "%d%b%y"])
@pytest.mark.parametrize("first", ["1999-10-01", "2005-01-03", "2012-01-03"])
def test_dates_without_marks(file, spelling, first):
    dates = pd.bdate_range(first, periods=90)
    rows = f"{{d:{spelling}}},{{c}}"
    assert_reads(read_prices(file("Date,Close", rows, dates)), dates)


def test_three_weeks_of_six_digit_dates(file):
    path = file("Date,Close", "{d:%y%m%d},{c}", DAYS[:15], CLOSES[:15])
    assert_reads(read_prices(path), DAYS[:15], CLOSES[:15])


@pytest.mark.parametrize(
    ("counts", "dates"),
    [
        (range(42700, 42950), pd.date_range("2016-11-26", periods=250)),
        (
            map(int, (DAYS - pd.Timedelta(weeks=887)).strftime("%y%m%d")),
            DAYS - pd.Timedelta(weeks=887),
        ),
    ],
)
def test_five_digits_are_serial_numbers_or_have_lost_a_zero(tmp_path, counts, dates):
    path = tmp_path / "my.csv"
    path.write_text("Date,Close\n" + "".join(f"{count},50\n" for count in counts))
    assert list(read_prices(path).index) == list(dates)


@pytest.mark.parametrize("language", ["da", "sv", "fi", "pl", "cs", "hr", "ru", "tr", "hu", "pt"])
@pytest.mark.parametrize("style", ["medium", "long", "full"])
def test_month_names(tmp_path, language, style):
    rows = (f"{format_date(d, style, language)};{c}\n" for d, c in zip(DAYS, CLOSES, strict=True))
    path = tmp_path / "my.csv"
    path.write_text("Date;Close\n" + "".join(rows), encoding="utf-8")
    assert_reads(read_prices(path))


def test_a_month_that_two_languages_number_differently_is_refused(file):
    with pytest.raises(ValueError, match="language is unclear"):
        read_prices(file("Date;Close", "{d.day} listopada 2022;{c}", DAYS[:9], CLOSES[:9]))


@pytest.mark.parametrize("total", ["Total,,7100", ",Sum,7100", "Total,2023-02-03,7100", "I alt,,7"])
def test_a_total_is_a_footer_wherever_the_dates_are(file, total):
    path = file("Fund,Date,Close", "Beta,{d:%F},{c}", footer=total + "\n")
    assert_reads(read_prices(path))


@pytest.mark.parametrize(
    "header",
    [
        ",AB.D.X,AB.D.X_FLAGS\n,Gold / London,\nDecimals,2,\nunit,USD,\nlast update,2023-02-06,",
        ",AB.D.X,AB.D.X_FLAGS\n,Gold,\nEinheit,USD,\nDimension,Eins,\nStand vom,06.02.2023,",
        "Series Description,Gold,\nUnit:,Currency,\nMultiplier:,1,\nTime Period,AB.D.X,",
    ],
)
def test_metadata_rows_do_not_name_the_column(file, header):
    prices = read_prices(file(header, "{d:%F},{c},"))
    assert_reads(prices)
    assert prices.name == "AB.D.X"


@pytest.mark.parametrize(
    ("header", "column"), [("Date,7203,9", 7203), (",7203,6758", 7203), ("Date,3,2", 3)]
)
def test_a_number_is_a_name_before_it_is_a_position(file, header, column):
    assert_reads(read_prices(file(header, "{d:%F},{c},1"), column))


def test_values_outside_start_and_end_are_not_checked(file):
    path = file("Date,Close\n2022-09-30,oops", "{d:%F},{c}", footer="2023-02-06,-37\n")
    assert_reads(read_prices(path, start="2022-10", end=DAYS[-1]))
    with pytest.raises(ValueError, match=r"line 93: '-37' .* start= or end="):
        read_prices(path, start="2022-10")
    with pytest.raises(ValueError, match="no date from 2030"):
        read_prices(path, start="2030")


def test_end_may_have_a_time_or_follow_a_long_gap(file):
    prices = read_prices(file("Date,Close", "{d},{c}", BARS), end="2022-10-03 11:00")
    assert_reads(prices, BARS[:3], CLOSES[:3])
    dates = DAYS[:45].append(DAYS[45:] + pd.Timedelta(weeks=60))
    prices = read_prices(file("Date,Close", "{d:%F},{c}", dates), end=dates[45])
    assert_reads(prices, dates[:46], CLOSES[:46])


@pytest.mark.parametrize(
    ("header", "row", "values", "unit"),
    [
        ("Date,Return", "{d:%F},{c}", RETURNS, "percent"),
        ("Date,Fund", "{d:%F},{c}", RETURNS / 100, "fraction"),
        ("Date,Log return", "{d:%F},{c}", np.log1p(RETURNS / 100), "fraction"),
        ("Date,Volume,Change %", "{d:%F},7,{c}%", RETURNS, "percent"),
    ],
)
def test_returns_compound_from_one(file, header, row, values, unit):
    path = file(header, row, values=values)
    assert_reads(read_prices(path, returns=unit), values=GROWTH)
    with pytest.raises(ValueError, match='pass returns="percent"'):
        read_prices(path)


def test_yearly_returns_below_monthly_ones_are_left_out(file):
    years = "\n Annual Factors\n,Mkt,RF\n  2010, 17.4, 0.1\n  2011, 0.4, 0.1\n\nCopyright 2024\n"
    path = file("Factors\n\n,Mkt,RF", "{d:%Y%m}, {c}, 0.1", MONTHS, RETURNS, years)
    assert_reads(read_prices(path, "Mkt", returns="percent"), MONTHS, GROWTH)


@pytest.mark.parametrize(
    ("values", "unit", "message"),
    [
        (CLOSES, "percent", "looks like a price"),
        (RETURNS, "fraction", 'pass returns="percent"'),
        (1 + RETURNS / 100, "fraction", "looks like a"),
        (RETURNS, "bp", "not a unit"),
    ],
)
def test_returns_must_fit_their_unit(file, values, unit, message):
    with pytest.raises(ValueError, match=message):
        read_prices(file("Date,Fund", "{d:%F},{c}", values=values), returns=unit)


def test_fractions_read_as_percent_are_pointed_out(file):
    path = file("Date,Fund", "{d:%F},{c}", values=RETURNS / 100)
    assert "check that unit" in read_prices(path, returns="percent").attrs["report"]


def stepped(factor):
    """Multiply the prices from the 51st on, so that the day's whole move is about `factor`."""
    return np.append(CLOSES[:50], CLOSES[50:] * factor * CLOSES[49] / CLOSES[50]).round(3)


@pytest.mark.parametrize(
    ("factor", "kind"),
    [(0.507, "2-for-1"), (0.245, "4-for-1"), (0.67, "3-for-2"), (10.3, "1-for-10 reverse")],
)
def test_a_split_is_named_and_left_as_it_is(file, factor, kind):
    prices = read_prices(file("Date,Close", "{d:%F},{c}", values=stepped(factor)))
    assert_reads(prices, values=stepped(factor))
    assert f"{kind} split on {DAYS[50]:%F}" in prices.attrs["report"]


@pytest.mark.parametrize("factor", [0.774, 0.7, 0.62, 0.53, 0.481, 0.45, 0.39, 1.8])
def test_a_move_by_an_odd_ratio_is_no_split(file, factor):
    path = file("Date,Close", "{d:%F},{c}", values=stepped(factor))
    assert "split" not in read_prices(path).attrs["report"]


def test_a_halving_that_turmoil_follows_is_no_split(file):
    values = stepped(0.5)
    values[51:62:2] *= 1.12
    path = file("Date,Close", "{d:%F},{c}", values=values)
    assert "split" not in read_prices(path).attrs["report"]


@pytest.mark.parametrize("heading", ["DGS10", "Rate", "Yield (%)", "3 Mo", "EURIBOR 3M"])
def test_rates_read_as_prices_are_pointed_out(file, heading):
    path = file(f"Date,{heading}", "{d:%F},{c}", values=CLOSES / 16)
    assert "interest rates" in read_prices(path).attrs["report"]
    assert_reads(read_rates(path, unit="percent"), values=CLOSES / 1600)


@pytest.mark.parametrize("heading", ["Close", "Exchange rate", "Yield Fund", "MO"])
def test_low_prices_are_not_taken_for_rates(file, heading):
    path = file(f"Date,{heading}", "{d:%F},{c}", values=CLOSES / 16)
    assert "interest" not in read_prices(path).attrs["report"]
