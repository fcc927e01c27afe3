"""Look-alikes of what data providers and statistical programs write."""

import numpy as np
import pandas as pd
import pytest

VALUES = [100 + k * k % 17 + 0.25 for k in range(24)]
DAYS = pd.bdate_range("2021-01-04", periods=24)
MONTHS = pd.date_range("2015-01-01", periods=24, freq="MS")
HOURS = pd.date_range("2021-03-01", periods=24, freq="2h")
YEARS = pd.Index(range(1990, 2014))
MONTH_NAMES = MONTHS[:12].strftime("%b").tolist()


def lines(layout, times, step=1):
    rows = [layout.format(t=t, x=x) for t, x in zip(times, VALUES, strict=True)]
    return "\n".join(rows[::step]) + "\n"


@pytest.mark.parametrize(
    ("head", "layout", "times", "column", "name"),
    [
        ("Price,Close\nTicker,^GSPC\nDate,", "{t:%F},{x}", DAYS, None, "Close"),
        (
            '"Title","CPI"\n"CDID","D7G7"\n"Next release","20 March 2024"',
            "{t:%Y %b},{x}",
            MONTHS,
            None,
            "CPI",
        ),
        ('"",BBEX3\nDecimals,4\nTime format code,P1D\nunit,USD', "{t:%F},{x}", DAYS, None, "BBEX3"),
        (
            "Periodo disponible,1991 - 2021\nCifra,Tipo\nFecha,SF43",
            "{t:%d/%m/%Y},{x}",
            DAYS,
            None,
            "SF43",
        ),
        ("TIME_PERIOD,OBS_VALUE,DECIMALS", "{t:%Y-%m},{x},4", MONTHS, None, "OBS_VALUE"),
        (
            "LAST UPDATE,TIME_PERIOD,OBS_VALUE",
            "30/01/24 11:00:00,{t},{x}",
            YEARS,
            None,
            "OBS_VALUE",
        ),
        (
            "<DATE>,<TIME>,<OPEN>,<CLOSE>",
            "{t:%Y%m%d,%H%M%S},{t.hour},{x}",
            HOURS,
            "close",
            "<CLOSE>",
        ),
        ("date,time,x", "{t:%Y%m%d,%H:%M},{x}", HOURS, None, "x"),
        ("time,x", "{t:%F %T} EST,{x}", HOURS, None, "x"),
        ("Periodos,Valor", "{t:%Y/%m} /p1,{x}", MONTHS, None, "Valor"),
        ("Jahr;Monat;Wert", "{t.year};{t.month};{x}", MONTHS, None, "Wert"),
        (
            "# 1958 to 1974 from Scripps\n# date mean days",
            "{t:%Y %m} {x} -1",
            MONTHS,
            None,
            "column 3",
        ),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_downloads_give_the_clean_series(read, head, layout, times, column, name, step):
    series = read(f"{head}\n{lines(layout, times, step)}", column)
    assert (series.name, series.tolist(), series.index.tolist()) == (name, VALUES, times.tolist())


@pytest.mark.parametrize("head", ["", "Datum,Kurs\n", "when,x\n"])
@pytest.mark.parametrize("unit", ["D", "s"])
def test_numbered_trading_days_are_not_read_backwards(read, head, unit):
    numbers = DAYS.to_numpy().astype(f"datetime64[{unit}]").astype(int)
    assert read(head + lines("{t},{x}", numbers, -1), 2).tolist() == VALUES


def test_unknown_dates_are_not_read_backwards(read):
    halves = [f"{1990 + k // 2}-S{k % 2 + 1}" for k in range(24)]
    assert read("half,x\n" + lines("{t},{x}", halves)).tolist() == VALUES
    with pytest.raises(ValueError, match="'2001-S2' on line 2 is not a date"):
        read("half,x\n" + lines("{t},{x}", halves, -1))


def test_a_short_year_before_its_month_is_not_sorted_as_a_month(read):
    content = "month,x\n" + lines("{t:%y-%m},{x}", MONTHS - pd.DateOffset(years=14))
    with pytest.raises(ValueError, match="--date-format %y-%m "):
        read(content)
    assert read(content, date_format="%y-%m").tolist() == VALUES


@pytest.mark.parametrize(
    "series",
    [
        pd.Series(np.array(VALUES).astype(int)),
        pd.Series(VALUES, index=np.arange(24) ** 2, name="filtered"),
    ],
)
def test_pandas_row_labels_are_not_values(read, series):
    assert read(series.to_csv()).tolist() == series.tolist()


def test_the_header_that_pandas_gives_an_unnamed_series(read, notes):
    noise = np.random.default_rng(0).normal(size=30)
    content = pd.Series(noise).to_csv(index=False)
    assert read(content).tolist() == noise.tolist()
    assert "--header-line 0" in notes(content)
    assert read(content, header_line=0).tolist() == [0, *noise]
    assert len(read("0\n" + "3\n1\n7\n" * 5)) == 16


@pytest.mark.parametrize(
    "content", ["0\n" + "1157\n1088\n" * 6, "0\n10204.5\n9949.5\n", "12\n" + "1.5\n2.5\n" * 6]
)
def test_a_first_line_unlike_the_values_is_queried(read, content):
    with pytest.raises(ValueError, match="may be a header or a value"):
        read(content)


def test_a_column_for_each_date(read):
    eurostat = [
        ["freq,geo\\TIME_PERIOD", *MONTHS.strftime("%Y-%m ")],
        ["M,ES", *(f"{x} p" for x in VALUES)],
        ["M,PT", ": c", *map(str, VALUES[:0:-1])],
    ]
    content = "\n".join(map("\t".join, eurostat))
    assert read(content, "es").to_dict() == dict(zip(MONTHS, VALUES, strict=True))
    np.testing.assert_equal(read(content, "M,PT").to_numpy(), [np.nan, *VALUES[:0:-1]])
    with pytest.raises(ValueError, match=r"rows as columns.*'M,ES', 3 'M,PT'"):
        read(content)
    table = pd.DataFrame([VALUES], pd.Index(["Peru"], name="Country"), YEARS)
    world_bank = read('"Last Updated Date","2024-06-28",\n\n' + table.to_csv())
    assert world_bank.to_dict() == dict(zip(YEARS, VALUES, strict=True))


def test_columns_named_by_year_beside_dates_stay_columns(read):
    table = pd.DataFrame(np.add.outer(VALUES, np.arange(24)), DAYS, YEARS)
    assert read(table.to_csv(), "1990").tolist() == VALUES


@pytest.mark.parametrize(("corner", "delimiter"), [("Year", ","), ("", " ")])
@pytest.mark.parametrize("step", [1, -1])
def test_a_column_for_each_month(read, corner, delimiter, step):
    rows = [[corner, *MONTH_NAMES], *[[2015, *VALUES[:12]], [2016, *VALUES[12:]]][::step]]
    content = "\n".join(delimiter.join(map(str, row)) for row in rows)
    assert read(content).to_dict() == dict(zip(MONTHS, VALUES, strict=True))
    assert read(content, "feb").to_dict() == {2015: VALUES[1], 2016: VALUES[13]}
