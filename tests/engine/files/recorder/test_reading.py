"""Each made-up file has the same run: from 23:50, 20 °C, then 900 °C for half an hour over midnight, then 500 °C."""

import io
from datetime import datetime, time, timedelta
from pathlib import Path
from threading import Event

import openpyxl
import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.orders.stopping import stopped_by
from htcp_engine.files.recorder import export
from htcp_engine.files.recorder.reading import read_log
from htcp_engine.rules.soak import extremes, gaps, soak

BEGIN = datetime(2027, 2, 3, 23, 50)
RUN = [(BEGIN + timedelta(minutes=n), 20.5 if n < 5 else 900.5 if n <= 35 else 500.5) for n in range(45)]


def read(*texts, encoding="utf-8", **options):
    contents = (text if isinstance(text, bytes) else text.encode(encoding) for text in texts)
    return read_log({Path(f"run{n}.csv"): content for n, content in enumerate(contents)}, **options)


def written(head, row, run=RUN):
    def cells(n, at, c):
        comma = str(c).replace(".", ",")
        return row.format(n=n, at=at, c=c, comma=comma, f=c * 1.8 + 32, k=c + 273.15, s=n * 60, low=c - 1)

    return head + "\r\n" + "".join(cells(n, at, c) + "\r\n" for n, (at, c) in enumerate(run))


def summary(log):
    log = log.with_channels(())
    span = soak(log, 890, 910)
    begin = log.begin + timedelta(seconds=span.begin) if log.timing == "dated" else None
    return [channel.name for channel in log.channels], begin, span.hours, round(extremes(log)[1], 1)


ISO = "{at:%Y-%m-%d %H:%M:%S}"
YOKOGAWA = "YREC\nLanguage Code\tshift-JIS\nTime Zone\t540\nCh\t001\t001\t002\t002\t003\t003\tMessage\n"
YOKOGAWA += "Tag\t炉\t炉\t\t\tGas\tGas\t \n"
YOKOGAWA += "Unit\t℃\t℃\t^C\t^C\tm3/h\tm3/h\t \nType\tMeas\tMeas\tMeas\tMeas\tMeas\tMeas\tMessage\n"
YOKOGAWA += "Kind\tMin\tMax\tMin\tMax\tMin\tMax\tCount\nSampling Data"
VIEWER = '"Start Time","2027/02/03","23:50:00",0.000\n\n,,"Ch.","CH01",\n,,"Tag","Roof",\n,,"Unit","°C",\n'
VIEWER += '"Date","Time","sec","MIN","MAX"'
GRAPHTEC = (
    'Model,GL840\nStart time,2027-02-03,23:50:00\nAMP Settings\nCH,Signal name,Input,Range\nCH1," Door",TEMP,TC_K\n'
)
GRAPHTEC += 'CH2," CH 2",TEMP,TC_K\nCH3," CH 3",DC,1V\nData\nNumber,Date&Time,ms,CH1,CH2,CH3,Alarm1-10,AlarmOut\n'
GRAPHTEC += "NO.,Time,ms,degC,degC,V,A1234567890,A1234"
DATED = {
    "plain": ("Time,A,B,C", ISO + ",{c},{c},{c}", ["A", "B", "C"]),
    "german": ("Ofen 2\n\nDatum;Zeit;Ist [°C];Soll [°C];Y [%]", "{at:%d.%m.%y;%H:%M};{comma};950;3", ["Ist"]),
    "time first": ("Time\tDate\tTC1 °F", "{at:%I:%M:%S %p\t%m/%d/%Y}\t{f:.2f}", ["TC1"]),
    "day first": ("Date,T1 (K)", "{at:%d/%m/%Y %H:%M},{k:.2f}", ["T1"]),
    "type K": ("Date,T1 (K)", ISO + ",{c}", ["T1"]),
    "month's name": ("When|temp_f", "{at:%d-%b-%Y %H:%M:%S}.000|{f:.2f}", ["temp_f"]),
    "offset": ("Time,TC", "{at:%Y-%m-%dT%H:%M:%S}+01:00,{c}", ["TC"]),
    "no units": ("No.,Time,Zone 1,Power,x,Open", "{n}," + ISO + ",{c},{c},{n},1", ["Zone 1"]),
    "ruled": ("Time,Load (°C),Roof (°C)\n,---,---", ISO + ",{c},{c}", ["Load", "Roof"]),
    "min and max": ("Time,Load Min (°C),Load Max (°C)", ISO + ",{low},{c}", ["Load"]),
    "quoted commas": ('"Time","Load (°C)"', '"' + ISO + '","{comma}"', ["Load"]),
    "three decimals": ("Time;Load", ISO + ";{comma}00", ["Load"]),
    "unit in the cell": ("Time,Load,Gas", ISO + ",{f:.1f} °F,3 bar", ["Load"]),
    "unit last": ("Date/Heure\tCh 2 (N2);Group 1;°C", "{at:%d/%m/%y %H:%M:%S}\t{comma}", ["Ch 2 (N2);Group 1"]),
    "chinese": ("时间,炉温（℃）,功率", "{at:%Y年%m月%d日 %H:%M:%S},{c},5", ["炉温"]),
    "spaces": ("Time                 Load (°C)", ISO + "   {c}", ["Load"]),
    "stated day": ("Date:,2027-02-03\nTime,Load", "{at:%H:%M},{c}", ["Load"]),
    "stated start": ("Start,2027-02-03 23:50\nElapsed (s),Load", "{s},{c}", ["Load"]),
    "compact": ("Time,A", "{at:%Y%m%d%H%M%S},{c}", ["A"]),
    "dots": ("Datum;Zeit;A", "{at:%d.%m.%Y;%H.%M.%S};{comma}", ["A"]),
    "time before date": ("Time,A", "{at:%H:%M:%S %d/%m/%Y},{c}", ["A"]),
    "zone's name": ("Time,A", ISO + " CET,{c}", ["A"]),
    "half of the day apart": ("Date,Time,AM/PM,A", "{at:%m/%d/%Y,%I:%M:%S,%p},{c}", ["A"]),
    "all apart": ("Year,Month,Day,Hour,Minute,Second,A", "{at:%Y,%m,%d,%H,%M},0,{c}", ["A"]),
    "single spaces": ("Date Time A B", ISO + " {c} {c}", ["A", "B"]),
    "ordinal sign": ("Time,TC1 ºF", ISO + ",{f:.2f}", ["TC1"]),
    "unit within": ('Time,"Temp, °F (S/N: 1)"', ISO + ",{f:.2f}", ["Temp (S/N: 1)"]),
    "one unit": ("Time,Control (°F),Load 1", ISO + ",{f:.2f},{f:.2f}", ["Control", "Load 1"]),
    "other figures": ("Time,Elapsed,A,Gas,Amps,Batch No", ISO + ",{s},{c},{s},{s},7", ["A"]),
    "limit": ("Time,Limit TC (°C),Limit (°C),Deviation (°C)", ISO + ",{c},950,2", ["Limit TC"]),
    "pulses": ("Time,CH1,Pulse1\nTime,degC,C", ISO + ",{c},{s}", ["CH1"]),
    "stray quote": ("Time\tA (°C)\tMessage", ISO + '\t{c}\t"12 pipe', ["A"]),
    "yokogawa": (YOKOGAWA, "{at:%Y/%m/%d %H:%M:%S}\t{low}\t{c}\t{low}\t{c}\t1\t2\t0", ["炉", "002"]),
    "viewer": (VIEWER, '"{at:%Y/%m/%d}","{at:%H:%M:%S}",0.000,{low},{c}', ["Roof"]),
    "graphtec": (GRAPHTEC, "{n:6},{at:%Y/%m/%d %H:%M:%S},  0,+ {c},+{c},+++++++,LLLLLLLLLL,LLLL", ["Door", "CH2"]),
}
ENCODINGS = {"german": "cp1252", "time first": "utf-16", "chinese": "gb18030", "yokogawa": "cp932"}


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("name", DATED)
def test_every_way_of_writing_the_run_gives_the_same_soak(name, newest_first):
    head, row, channels = DATED[name]
    lines = written("", row).split("\r\n")[1:-1]
    text = "\r\n".join([head, *(lines[::-1] if newest_first else lines)])
    log = read(text, encoding=ENCODINGS.get(name, "utf-8"), near=BEGIN)
    assert summary(log) == (channels, RUN[5][0], 0.5, 900.5)


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Time (min),Load", "{n},{c}"),
        ("No;t/s;Load", "{n};{s};{comma}"),
        ("Time,Load", "{at:%H:%M},{c}"),
        ("Elapsed,Load", "1d 00:{n:02}:00,{c}"),
    ],
)
def test_a_file_with_no_dates_has_a_soak_too(head, row):
    assert summary(read(written(head, row))) == (["Load"], None, 0.5, 900.5)


@pytest.mark.parametrize("apart", [False, True])
def test_a_workbook_is_read_from_the_sheet_that_has_the_readings(apart):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Furnace", 2])
    sheet = book.create_sheet("Data")
    sheet.append(["Date", *["Time"] * apart, "Load (°C)"])
    for at, celsius in RUN:
        sheet.append([datetime.combine(at, time()), at.time(), celsius] if apart else [at, celsius])
    book.save(content)
    assert summary(read(content.getvalue())) == (["Load"], RUN[5][0], 0.5, 900.5)


@pytest.mark.parametrize(
    "mark", ["BURNOUT", "+++++++", "-OVER", "1372 OVER", "999999999", "-999999999", "9999", "3276.7", ""]
)
def test_an_open_sensor_breaks_the_soak_and_is_no_peak(mark):
    text = written("Time,A (°C),B (°C)", ISO + ",{c},{c}").replace("00:05:00,900.5", f"00:05:00,{mark}")
    log = read(text)
    assert summary(log)[2:] == (19 / 60, 900.5)
    assert [(gap.channel, gap.begin) for gap in gaps(log)] == [("A", 900)]


def test_a_sensor_that_is_open_throughout_counts_though_it_has_no_unit():
    assert soak(read(written("Time,A,B", ISO + ",{c},BURNOUT")), 890, 910) is None


def test_a_message_between_two_readings_and_zeros_at_the_end_break_nothing():
    text = written("Time,A (°C)", ISO + ",{c}").replace("00:05:00,900.5", "00:05:00,900.5\n2027-02-04 00:05:20,Door")
    assert summary(read(text + "\0" * 9 + "\r\n"))[2] == 0.5


def test_a_row_for_each_sensor_at_each_time_gives_a_channel_for_each():
    row = "\r\n".join(f"{ISO};{cells}" for cells in ("Roof;{comma};°C", "Load;{f:.2f};°F", "Heater;{n};kW"))
    assert summary(read(written("Time;Tag;Value;Unit", row))) == (["Roof", "Load"], RUN[5][0], 0.5, 900.5)


def test_both_the_min_and_the_max_count():
    log = read(written("Time,A Min,A Max", ISO + ",{low},{c}"))
    assert [soak(log, *band) for band in ((900, 910), (890, 900))] == [None, None]


@pytest.mark.parametrize(("missing", "minutes"), [(4, 30), (5, 20)])
def test_a_gap_of_more_than_five_intervals_breaks_the_soak(missing, minutes):
    assert summary(read(written("Time,A", ISO + ",{c}", RUN[:10] + RUN[10 + missing :])))[2] == minutes / 60


def test_several_files_are_one_run_in_any_order_and_may_overlap():
    parts = (written("Time,A", "{at:%m/%d/%Y %H:%M},{c}", run) for run in (RUN[20:], RUN[:10], RUN[8:20]))
    assert summary(read(*parts)) == (["A"], RUN[5][0], 0.5, 900.5)


def test_two_recorders_may_run_side_by_side():
    later = [(at + timedelta(seconds=30), celsius) for at, celsius in RUN]
    log = read(written("Time,A", ISO + ",{c}"), written("Time,B", ISO + ",{c}", later))
    assert summary(log) == (["A", "B"], later[5][0], 0.5, 900.5)


def test_dates_that_can_be_read_two_ways_go_by_the_charge_or_are_named():
    text = written("Time,A (°C)", "{at:%m/%d/%Y %H:%M},{c}", RUN[:9])
    assert read(text, near=BEGIN).begin == BEGIN
    assert read(text).notes == ("The dates can be read in more than one way. The first is taken as 2 Mar 2027.",)


@pytest.mark.parametrize(
    ("day", "hours", "zone", "soaked"),
    [
        ("2027-10-31", (1, 2, 2, 3), None, 3.5),
        ("2027-10-31", (1, 2, 2, 3), "Europe/Berlin", 3.5),
        ("2027-10-31", (1, 2, 3, 4), "Europe/Berlin", 3.5),  # a recorder that keeps one time all year
        ("2027-03-28", (0, 1, 3, 4), "Europe/Berlin", 3.5),
        ("2027-03-28", (0, 1, 3, 4), None, 2.5 - 1),
    ],
)
def test_lengths_are_elapsed_time_when_the_clocks_change(day, hours, zone, soaked):
    rows = [f"{day} {hour:02}:{minute:02},900" for hour in hours for minute in range(0, 60, 10)]
    assert soak(read("\n".join(["Time,A", *rows]), zone=zone), 890, 910).hours == pytest.approx(soaked + 1 / 3)


def test_columns_that_may_be_temperatures_are_not_left_out_without_a_word():
    assert read(written("Time,A (°C),B (°C),Control,Power", ISO + ",{c},,{c},5")).notes == (
        "Left out, as they are empty: B.",
        "Left out, as their headings name no unit: Control.",
        "Left out, as they are no temperatures: Power.",
    )


def test_rows_with_a_wrong_time_are_named():
    text = written("Time,A (°C)", ISO + ",{c}").replace("00:30:00", "0x:30").replace("00:33:00", "00:29:00")
    assert [note.split(": ")[0] for note in read(text).notes] == ["run0.csv, row 42", "run0.csv, row 45"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows of readings"),
        (b"\x01\x02\x03\x04\x05\x06\x07\x08\x09\x00" * 50, "export it as text"),
        (b"Order,Weight\nW1,100\nW2,200", "no rows of readings"),
        (b"x,y\n1,100\n2,200", "no column of times"),
        (b"Day,T\n2027-01-01,100\n2027-01-02,200", "no times of day"),
        (written("Time,Power (kW)", ISO + ",{c}").encode(), "no column of temperatures"),
    ],
)
def test_what_is_no_chart_is_refused(content, cause):
    with pytest.raises(InputError, match=f"run0.csv .*{cause}"):
        read(content)


def test_the_limit_is_stated_and_reading_can_be_stopped(monkeypatch):
    text, stop = written("Time,A", ISO + ",{c}"), Event()
    stop.set()
    with stopped_by(stop), pytest.raises(InputError, match="cancelled"):
        read(text)
    monkeypatch.setattr(export, "MOST_ROWS", 40)
    with pytest.raises(InputError, match="limit for a chart is 40 rows"):
        read(text)


def test_what_is_no_sensor_in_the_furnace_is_marked_or_named():
    head = "Time,TC1,TC2,Average,Cold junction,Ambient,SetPt,% Heat,Power"
    log = read(written(head, ISO + ",{c},{low},{low},31.5,18.5,950,40,7"))
    assert [one.name for one in log.channels if not one.in_furnace] == ["Average", "Cold junction", "Ambient"]
    assert [one.name for one in log.channels if not one.measured] == ["SetPt"]
    assert "Left out, as they are no temperatures: % Heat, Power." in log.notes


def test_a_message_between_the_readings_is_named():
    rows = written("Time,A (°C)", ISO + ",{c}").splitlines()
    log = read("\n".join([*rows[:12], "2027-02-04 00:00:30,Logged in", *rows[12:]]))
    assert summary(log)[2] == 0.5
    assert log.notes == ("run0.csv, row 13: it has a time and no reading, and is left out.",)


@pytest.mark.parametrize(
    ("head", "row", "names"),
    [
        ("Time,Room 1,Room 2", ",{c},{low}", ["Room 1", "Room 2"]),
        ("Time,TC1 Avg,TC2 Avg", ",{c},{low}", ["TC1 Avg", "TC2 Avg"]),
        ("Time,Control,Load Avg", ",{c},{low}", ["Control", "Load Avg"]),
        ("Time,Control,Load", ",{c},20.5", ["Control", "Load"]),
        ("Time,Load,Load,Load\n,Min,Max,Avg", ",{low},{c},{c}", ["Load"]),
    ],
)
def test_neither_a_name_alone_nor_cold_readings_alone_leave_a_sensor_out(head, row, names):
    assert [one.name for one in read(written(head, ISO + row)).channels if one.in_furnace] == names


LISTS = {
    "titled": "\nAlarm list\nTime,Text\n2027-02-04 00:10:20,High on A\n2027-02-04 00:12:00,Door open",
    "figures": "Alarms\nTime,Channel,Value\n2027-02-04 00:10:20,1,990.5\n2027-02-04 00:15:00,2,991",
    "untitled": "2027-02-04 00:10:20,Over temperature,1",
    "wider, newest first": "\n\n2027-02-04 00:19:20,1,H,On,7,950\n2027-02-04 00:10:00,2,L,Off,9,850",
    "numbered": "Ereignisse\n1,2027-02-04 00:10:20,990\n2,2027-02-04 00:11:20,990",
    "later": "\nEvents\n2027-02-04 03:10:20,Stopped,AB",
}


@pytest.mark.parametrize("before", [0, 700])
@pytest.mark.parametrize("events", LISTS.values(), ids=LISTS)
def test_a_list_of_alarms_below_the_readings_is_left_out_and_named(events, before):
    run = [(BEGIN - timedelta(minutes=before - n), 20.5) for n in range(before)] + RUN
    log = read(written("Time,A (°C),B (°C)", ISO + ",{c},{c}", run) + events)
    assert summary(log) == (["A", "B"], BEGIN + timedelta(minutes=5), 0.5, 900.5)
    row = len(run) + 2 + len(events) - len(events.lstrip())
    assert log.notes == (f"run0.csv: the list of alarms or messages from row {row} on is left out.",)


@pytest.mark.parametrize("between", ["Alarm: door open", "Time,A (°C),B (°C),Alarm", ""])
@pytest.mark.parametrize("last", ["{c},{c}", "Fault,Fault", "{c},Open TC"])
@pytest.mark.parametrize("rows", [1, 3, 20])
def test_readings_that_go_on_below_a_break_are_no_list(between, last, rows):
    first = written("Time,A (°C),B (°C),Alarm", ISO + ",{c},{c},", RUN[:-rows])
    assert len(read(first + written(between, f"{ISO},{last},", RUN[-rows:])).seconds) == len(RUN)
