"""Price files of every shape, made up."""

import json
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from htcp_engine.cli import main
from htcp_engine.errors import InputError
from htcp_engine.files.prices.merging import merged
from htcp_engine.files.prices.reading import read_prices
from htcp_engine.files.prices.values import Answers, OpenQuestion
from htcp_engine.files.settings_file import check_settings
from htcp_engine.model.settings import DatedPrice, Tariff
from tests.makers import settings

BERLIN = ZoneInfo("Europe/Berlin")
SPRING, AUTUMN = datetime(2027, 3, 27, 23, tzinfo=UTC), datetime(2027, 10, 30, 22, tzinfo=UTC)
SMARD_DE = "Datum von;Datum bis;Deutschland/Luxemburg [€/MWh] Originalauflösungen"
NEW = "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Period (CET/CEST),Intraday Price (EUR/MWh)"


def comma(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def marked(moment):
    return f"{moment:%d/%m/%Y %X}" + f" ({moment:%Z})" * (moment.hour == 2)


# The heading, and a row from its begin, its true end, its end by the clock's face alone, and its price for a MWh.
SHAPES = {
    "ENTSO-E, old": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|FI"',
        lambda b, e, face, p: f'"{b:%d.%m.%Y %H:%M} - {face:%d.%m.%Y %H:%M}","{p}","EUR"',
    ),
    "ENTSO-E, new": (NEW, lambda b, e, face, p: f"{b:%d/%m/%Y %X} - {e:%d/%m/%Y %X} ,BZN|PT,Without sequence,{p},,"),
    "ENTSO-E, marked": (NEW, lambda b, e, face, p: f"{b:%d/%m/%Y %X (%Z)} - {e:%d/%m/%Y %X (%Z)},BZN|PT,,{p},,"),
    "ENTSO-E, marked at the change": (NEW, lambda b, e, face, p: f"{marked(b)} - {marked(e)},BZN|PT,,{p},,"),
    "ENTSO-E, in UTC": (
        "MTU (UTC),Day-ahead Price [EUR/MWh]",
        lambda b, e, face, p: f"{b.astimezone(UTC):%d.%m.%Y %H:%M} - {e.astimezone(UTC):%d.%m.%Y %H:%M},{p}",
    ),
    "SMARD, German": (SMARD_DE, lambda b, e, face, p: f"{b:%d.%m.%Y %H:%M};{face:%d.%m.%Y %H:%M};{comma(p)}"),
    "SMARD, a day out in spring": (
        SMARD_DE,
        lambda b, e, face, p: (
            f"{b:%d.%m.%Y %H:%M};{face - timedelta(days=bool(e.dst() and not b.dst())):%d.%m.%Y %H:%M};{comma(p)}"
        ),
    ),
    "SMARD, English": (
        "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions",
        lambda b, e, face, p: f"{b:%b %d, %Y %I:%M %p};{face:%b %d, %Y %I:%M %p};{p:,.2f}",
    ),
    "SMARD, older": (
        "Datum;Anfang;Ende;Deutschland/Luxemburg [€/MWh]",
        lambda b, e, face, p: f"{b:%d.%m.%Y;%H:%M};{face:%H:%M};{comma(p)}",
    ),
    "beginnings alone": ("Time,Price (EUR/kWh)", lambda b, e, face, p: f"{b:%Y-%m-%d %H:%M},{p / 1000}"),
    "offsets": ("from,to,price_eur_mwh", lambda b, e, face, p: f"{b.isoformat()},{e.isoformat()},{p}"),
    "Unix times": ("start_timestamp,marketprice,unit", lambda b, e, face, p: f"{b.timestamp():.0f}000,{p},Eur/MWh"),
    "cents": (
        "Datum;von;Zeitzone von;bis;Zeitzone bis;Spotmarktpreis in ct/kWh",
        lambda b, e, face, p: f"{b:%d.%m.%Y;%H:%M;%Z};{e:%H:%M;%Z};{p / 10:.3f}".replace(".", ",").replace(",", ".", 2),
    ),
    "ends alone": ("Interval ending,Price (EUR/MWh)", lambda b, e, face, p: f"{e.isoformat()},{p}"),
    "points": ("Datum;Zeit;€/MWh", lambda b, e, face, p: f"{b:%d.%m.%Y;%H.%M} Uhr;{comma(p)}"),
    "no headings": ("", lambda b, e, face, p: f"{b:%d.%m.%Y}\t{b:%H:%M}-{face:%H:%M}\t{p} €/MWh"),
}


@pytest.fixture
def read(tmp_path):
    def read(*lines, **answers):
        (path := tmp_path / "prices.csv").write_text("\n".join(lines), encoding="utf-8-sig")
        return read_prices(path, Answers(**answers))

    return read


def brief(found):
    return [(f"{begin:%d %H:%M%z}", (end - begin) // timedelta(minutes=1), price) for begin, end, price in found.prices]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("first", [SPRING, AUTUMN], ids=["spring", "autumn"])
@pytest.mark.parametrize("minutes", [15, 60])
def test_every_shape_gives_the_same_prices_through_a_change_of_the_clocks(read, shape, first, minutes):
    step, (heading, row) = timedelta(minutes=minutes), SHAPES[shape]
    truth = [(first + n * step, first + (n + 1) * step, n * 50.25 - 100) for n in range(26 * 60 // minutes)]
    rows = [row(b.astimezone(BERLIN), e.astimezone(BERLIN), b.astimezone(BERLIN) + step, p) for b, e, p in truth]
    found = read(heading, *rows)
    assert found.prices == tuple((begin, end, pytest.approx(price / 1000)) for begin, end, price in truth)
    assert not [note for note in found.notes if "time zone" not in note]
    assert read(heading, *reversed(rows)).prices == found.prices


def test_the_command_gives_offsets_and_names_what_is_missing(tmp_path, capsys):
    hours = (("02:00", "03:00", "82,23"), ("02:00", "03:00", "-"), ("03:00", "04:00", "-1,00"))
    rows = [f"31.10.2027 {begin};31.10.2027 {end};{price};1,00" for begin, end, price in hours]
    (path := tmp_path / "smard.csv").write_text("\n".join((f"{SMARD_DE};Österreich [€/MWh]", *rows)), encoding="utf-8")
    with pytest.raises(SystemExit, match="2"):
        main(["prices", str(path)])
    assert "Deutschland/Luxemburg, Österreich. Say which with --zone" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="0"):
        main(["prices", str(path), "--zone", "deutsch", "--json"])
    out, err = capsys.readouterr()
    assert json.loads(out) == [
        {"from": "2027-10-31T02:00+02:00", "to": "2027-10-31T02:00+01:00", "price": 0.08223},
        {"from": "2027-10-31T03:00+01:00", "to": "2027-10-31T04:00+01:00", "price": -0.001},
    ]
    assert err == "The price is missing from 31 Oct 2027 02:00 to 31 Oct 2027 03:00.\n"


def test_a_zone_is_never_taken_for_another(read):
    lines = (
        f"{SMARD_DE};∅ Anrainer DE/LU [€/MWh];Dänemark 1 [€/MWh];Dänemark 2 [€/MWh];DE/AT/LU [€/MWh]",
        "04.01.2027 00:00;04.01.2027 01:00;1;2;3;4;-",
    )
    assert [read(*lines, zone=zone).prices[0].price for zone in ("Anrainer", "danemark 2")] == [0.002, 0.004]
    assert [read(*lines, zone=code).prices[0].price for code in ("DE/LU", "DE-LU", "DK1")] == [0.001, 0.001, 0.003]
    for zone, cause in (("Dänemark", "several zones"), ("FR", "no zone called"), ("AT", 'no price for "DE/AT/LU"')):
        with pytest.raises(InputError, match=cause):
            read(*lines, zone=zone)


def test_zones_and_auctions_one_below_the_other(read):
    zones = ("BZN|AT,Sequence Sequence 1,10", "BZN|AT,Sequence Sequence 2,20", "BZN|HR,Without sequence,30")
    lines = [NEW, *(f"04/01/2027 00:00:00 - 04/01/2027 00:15:00,{zone},," for zone in zones)]
    found = read(*lines, zone="AT")
    assert brief(found) == [("04 00:00+0100", 15, 0.01)]
    assert "Sequence 2" in found.notes[0]
    assert read(*lines, zone="sequence 2").prices[0].price == 0.02


def test_the_unit_and_the_order_of_a_date_are_asked_for(read):
    lines = ("Time,Price", "01/02/2027 00:00,8", "01/02/2027 01:00,9")
    for answers, name in (({}, "unit"), ({"unit": "ct/kWh"}, "dates")):
        with pytest.raises(OpenQuestion) as asked:
            read(*lines, **answers)
        assert asked.value.name == name
    found = read(*lines, unit="ct/kWh", dates="mdy", time_zone="America/Chicago")
    assert brief(found) == [("02 00:00-0600", 60, 0.08), ("02 01:00-0600", 60, 0.09)]
    assert "America/Chicago" in found.notes[0]
    assert read(*lines, "01/03/2027 00:00,7", unit="MWh").prices[0].begin.date() == date(2027, 1, 2)


def test_missing_rows_are_not_filled_where_hours_give_way_to_quarters(read):
    clocks = ("00:00", "01:00", "02:00", "03:00", "05:00", "05:15", "05:45", "06:00", "06:15")
    found = read("Time,EUR/kWh", *(f"2027-01-04 {clock},1" for clock in clocks))
    assert [minutes for _, minutes, _ in brief(found)] == [60] * 4 + [15] * 5
    assert [note[-5:-1] for note in found.notes[1:]] == ["5:00", "5:45"]


def test_hours_that_are_numbered_from_one_count_elapsed_time(read):
    found = read("Date;Hour;Price [EUR/MWh]", *(f"31.10.2027;{hour};{hour}" for hour in range(1, 26)))
    assert brief(found)[2:4] == [("31 02:00+0200", 60, 0.003), ("31 02:00+0100", 60, 0.004)]
    assert found.prices[-1].end == datetime(2027, 11, 1, tzinfo=BERLIN)


def test_a_price_in_the_skipped_hour_is_left_out_and_named(read):
    found = read("Time (CET),EUR/kWh", *(f"28.03.2027 0{hour}:00,{hour}" for hour in (1, 2, 3)))
    assert brief(found) == [("28 01:00+0100", 60, 1), ("28 03:00+0200", 60, 3)]
    assert found.notes == ("Row 3 is left out: the clocks skip its time.",)


@pytest.mark.parametrize(
    "rows",
    [
        [["(c) SMARD.de"], [], ["Datum von", "Belgien [€/MWh]"], ["04.01.2027 05:00", 80], ["04.01.2027 06:00", 90]],
        [["Day", "Time", "€/MWh"], [date(2027, 1, 4), time(5), 80], [None, time(6), 90], ["Average", None, 85]],
        [["04.01.2027"], ["MTU", "Price"], [None, "[EUR/MWh]"], ["05:00 - 06:00", "80"], ["06:00 - 07:00", "90"]],
        [["Time,Price (EUR/MWh)"], ['2027-01-04 05:00,"80"'], ["2027-01-04 06:00,90"]],
    ],
)
def test_workbooks(tmp_path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path := tmp_path / "prices.xlsx")
    found = read_prices(path, Answers())
    assert (brief(found), found.currency) == ([("04 05:00+0100", 60, 0.08), ("04 06:00+0100", 60, 0.09)], "EUR")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("04.01.2027 02:00;04.01.2027 03:00;dear", 'in row 4, the price "dear" is not a number'),
        ("04.01.2027 02:00;04.01.2027 03:00;1.5", 'in row 4, the price "1.5" is not a number'),
        ("34.01.2027 02:00;04.01.2027 03:00;1", 'in row 4, "34.01.2027 02:00" is no date or time'),
        ("04.01.2027 01:30;04.01.2027 03:00;1", "rows 3 and 4 both have a price for 4 Jan 2027 01:30"),
        ("04.01.2027 02:00;04.01.2027 01:00;1", "in row 4, the price does not end after it begins"),
        ("night;04.01.2027 03:00;1", 'in row 4, "night" is no date or time'),
        (";;1", "row 4 has a price and no time"),
    ],
)
def test_bad_rows_are_refused_by_number(read, row, cause):
    with pytest.raises(InputError, match=f"prices.csv: {cause}"):
        read(SMARD_DE, "04.01.2027 00:00;04.01.2027 01:00;1,5", "04.01.2027 01:00;04.01.2027 02:00;2,5", row)


def test_consumption_is_not_taken_for_prices(read):
    with pytest.raises(InputError, match="no table of prices"):
        read("Datum von;Netzlast [MWh]", "04.01.2027 00:00;51.092,00")


def test_merging_keeps_both_of_autumns_hours_and_drops_only_what_is_long_past(read):
    found = read("Time (CET),EUR/kWh", *(f"31.10.2027 0{hour}:00,{n}" for n, hour in enumerate((1, 2, 2, 3))))
    old = [DatedPrice(datetime(2027, month, 1), datetime(2027, month, 2), 9) for month in (7, 9)]
    prices = merged(old, found.prices, "Europe/Helsinki", datetime(2027, 10, 30))
    shop = check_settings(settings(time_zone="Europe/Helsinki", tariffs=(Tariff("Grid", 1, prices=tuple(prices)),)))
    assert [one.begin.isoformat()[5:] for one in shop.tariffs[0].prices] == [
        *("09-01T00:00:00", "10-31T02:00:00", "10-31T03:00:00+03:00", "10-31T03:00:00+02:00", "10-31T04:00:00")
    ]


@pytest.mark.parametrize(
    ("rows", "begins"),
    [
        (("05:00-06:00", "06:00-07:00"), ["04 05:00+0100", "04 06:00+0100"]),
        (("05:00-06:00", "06:00-06:00"), ["04 05:00-0600", "04 06:00-0600"]),
        (("01:00", "02:00", "24:00"), ["04 00:00+0100", "04 01:00+0100", "04 23:00+0100"]),
    ],
)
def test_the_other_rows_show_what_a_time_means(read, rows, begins):
    found = read(",0", *(f"2027-01-04 {row},1" for row in rows), unit="kWh")
    assert brief(found) == [(begin, 60, 1) for begin in begins]


def test_hours_that_may_count_from_0_or_1_are_refused(read):
    with pytest.raises(InputError, match="from 0 or from 1"):
        read("Date;Hour;EUR/MWh", "13.01.2027;6;80", "13.01.2027;7;90")


def whole_days(first, minutes):
    """The beginnings of two days' prices, by day. The clocks change on the first."""
    days = {}
    for n in range(50 * 60 // minutes):
        begin = (first + n * timedelta(minutes=minutes)).astimezone(BERLIN)
        days.setdefault(begin.date(), []).append((begin, n))
    return dict(list(days.items())[:2])


def assert_all_read(found, days):
    assert [(one.begin.astimezone(UTC), one.price) for one in found.prices] == [
        (begin.astimezone(UTC), n) for day in days.values() for begin, n in day
    ]
    assert not [note for note in found.notes if "time zone" not in note]


@pytest.mark.parametrize("first", [SPRING, AUTUMN], ids=["spring", "autumn"])
@pytest.mark.parametrize("minutes", [15, 30, 60])
@pytest.mark.parametrize("by_clock", [False, True])
def test_numbered_periods_count_on_or_follow_the_clock(read, first, minutes, by_clock):
    days = whole_days(first, minutes)
    rows = [
        f"{day},{(begin.hour * 60 + begin.minute) // minutes + 1 if by_clock else at},{n}"
        for day, prices in days.items()
        for at, (begin, n) in enumerate(prices, 1)
    ]
    assert_all_read(read("Date,Period,EUR/kWh", *rows), days)


@pytest.mark.parametrize("first", [SPRING, AUTUMN], ids=["spring", "autumn"])
@pytest.mark.parametrize("heading", ["{0:02}:00", "Hour {1}{2}"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_grid_of_days_by_hours_with_the_newest_day_first(read, first, heading, turned):
    days, hours = whole_days(first, 60), sorted([(2, 1), *((hour, 0) for hour in range(24))])
    grid = [["EUR/kWh", *(heading.format(hour, hour + 1, "AB"[fold] * (hour == 2)) for hour, fold in hours), "Mean"]]
    for day, prices in reversed(days.items()):
        known = {(begin.hour, begin.fold): n for begin, n in prices}
        grid.append([day, *(known.get(hour, "") for hour in hours), 7])
    lines = [",".join(map(str, row)) for row in (zip(*grid, strict=True) if turned else grid)]
    assert_all_read(read(*lines), days)
    lines[2] = lines[2].replace(",1,", ",dear,") if not turned else lines[2].removesuffix("1") + "dear"
    with pytest.raises(InputError, match='in row 3, the price "dear"'):
        read(*lines)


def test_a_table_with_a_running_number_goes_by_its_times(read):
    numbered = read(",Date,Time,EUR/kWh", *(f"{hour},2027-01-04,{hour:02}:00,{hour + 50}" for hour in range(24)))
    timed = read("Time,Hour,EUR/kWh", *(f"2027-01-04 {hour:02}:00,{hour + 1},{hour + 50}" for hour in range(24)))
    assert brief(numbered) == brief(timed) == [(f"04 {hour:02}:00+0100", 60, hour + 50) for hour in range(24)]


def test_ends_in_a_column_of_their_own_may_call_midnight_00_00(read):
    found = read("Datum;bis;EUR/kWh", *(f"04.01.2027;{hour % 24:02}:00;{hour}" for hour in range(1, 25)))
    assert brief(found) == [(f"04 {hour:02}:00+0100", 60, hour + 1) for hour in range(24)]


def test_headings_of_several_rows_may_come_again_for_each_day(read):
    def day(on):
        headings = ("MTU,BZN|AT,", ",Sequence 1,Sequence 2", ",Day-ahead Price,Day-ahead Price", ",[EUR/MWh],[EUR/MWh]")
        return f"{on}.01.2027,,", *headings, *(f"0{hour}:00 - 0{hour + 1}:00,{on},7" for hour in range(6))

    found = read(*day(13), *day(14), zone="AT")
    assert brief(found) == [(f"{on} 0{hour}:00+0100", 60, on / 1000) for on in (13, 14) for hour in range(6)]


def serial(moment, decimals=6):
    return round((moment - datetime(1899, 12, 30)) / timedelta(days=1), decimals)


IN_FIGURES = {
    "hours from 0": ("Year,Month,Day,Hour", lambda at: f"{at.year},{at.month},{at.day},{at.hour}"),
    "hours from 1": ("Tag,Monat,Jahr,Stunde", lambda at: f"{at.day},{at.month},{at:%y},{at.hour + 1}"),
    "minutes": ("Year,Month,Day,Hour,Minute", lambda at: f"{at.year},{at.month},{at.day},{at.hour},0"),
    "month's name": ("Year,Month,Day,Time", lambda at: f"{at.year},{at:%b},{at.day},{at:%H:%M}"),
    "beside a date": ("Time,Year,Month,Day", lambda at: f"{at},{at.year},{at.month},{at.day}"),
    "serial": ("Date", serial),
    "rounded serials": ("From,To", lambda at: f"{serial(at, 3)},{serial(at + timedelta(hours=1), 3)}"),
    "serial and hour": ("Date,Hour", lambda at: f"{int(serial(at))},{at.hour + 1}"),
    "serial and part of a day": ("Datum,Uhrzeit", lambda at: f"{int(serial(at))},{at.hour / 24:.5f}"),
}


@pytest.mark.parametrize(("heading", "written"), IN_FIGURES.values(), ids=IN_FIGURES)
def test_dates_may_be_figures(tmp_path, heading, written):
    hours = [datetime(2027, 2, 3) + timedelta(hours=n) for n in range(48)]
    rows = [f"{heading},Price (EUR/MWh)", *(f"{written(at)},{n}" for n, at in enumerate(hours))]
    (tmp_path / "prices.csv").write_text("\n".join(["Made up", *rows]))
    found = read_prices(tmp_path / "prices.csv", Answers()).prices
    begins = (at.replace(tzinfo=BERLIN) for at in hours)
    assert found == tuple((at, at + timedelta(hours=1), n / 1000) for n, at in enumerate(begins))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Year,Month,Day,Hour,EUR/MWh\n2027,2,28,0,5\n2027,2,28,1,5\n2027,2,30,0,5", 'row 4, "2027-2-30" is no date'),
        ("Time,EUR/MWh\n46421,5\n46421.04,5\n46421.08,5", 'row 3, "46421.04" is no date'),
    ],
)
def test_figures_that_are_no_exact_time_are_refused(tmp_path, text, cause):
    (tmp_path / "prices.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_prices(tmp_path / "prices.csv", Answers())
