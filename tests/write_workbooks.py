"""Writes one small catalog as CSV, and as workbooks such as people keep, into the folder given."""

import csv
import datetime
import sys
from pathlib import Path

import xlsxwriter

folder = Path(sys.argv[1])
HEADER = ["id", "title", "artist", "release_date", "explicit", "duration_ms", "energy", "plays"]
TRACKS = [
    ["007", "夜に駆ける", "Earth, Wind & Fire", "2013-06-05", "true", 225_000, 0.55, 12_000],
    ["012", "1999", "Кино", "1982-10", "false", 379_000, 0.7, 3],
    ["345", "R&B <3", "فيروز", "1962", "false", 61_000, 0.2, ""],
]
with (folder / "tracks.csv").open("w", newline="", encoding="utf-8") as file:
    csv.writer(file).writerows([HEADER, *TRACKS])


def typed(book: xlsxwriter.Workbook, name: str) -> None:
    """Under a title and away from the corner, with every value as a spreadsheet takes it when it is
    typed in.
    """
    sheet = book.add_worksheet(name)
    sheet.merge_range("B1:E1", "Our catalog")
    sheet.write_row(
        "B3",
        ["ID", "Track Name", "Artist", "Release Date", "Explicit", "Length", "Energy", "Plays"],
    )
    dates = [
        (datetime.date(2013, 6, 5), 14),
        (datetime.date(1982, 10, 1), 17),
        (1962, 0),
    ]
    lengths = [
        (datetime.time(3, 45), 20),
        (datetime.time(0, 6, 19), 45),
        (datetime.timedelta(seconds=61), 46),
    ]
    for row, track, date, length in zip([3, 4, 6], TRACKS, dates, lengths, strict=True):
        number, title, artist, _, explicit, _, energy, plays = track
        cells = [(int(number), "000"), (1999 if title == "1999" else title, 0), (artist, 0), date]
        cells += [(explicit == "true", 0), length, (energy, "0%"), (plays, "#,##0")]
        for column, (value, shown) in enumerate(cells, 1):
            sheet.write(row, column, value, book.add_format({"num_format": shown}))
    sheet.write_formula("I4", "=12*1000", None, 12_000)
    sheet.write_formula("I7", "=NA()", None, "#N/A")
    sheet.write("L5", "a note in the margin")


def plain(book: xlsxwriter.Workbook, name: str, rows: list[list[object]]) -> None:
    sheet = book.add_worksheet(name)
    for at, row in enumerate(rows):
        sheet.write_row(at, 0, row)


for name, options in {"typed": {}, "1904": {"date_1904": True}}.items():
    with xlsxwriter.Workbook(folder / f"{name}.xlsx", options) as book:
        plain(book, "Read me", [["Name", "Our catalog"]])
        typed(book, "Songs")
        plain(book, "Old", [HEADER, TRACKS[0]])
        book.get_worksheet_by_name("Old").hide()
with xlsxwriter.Workbook(folder / "inline.xlsx", {"constant_memory": True}) as book:
    plain(book, "Sheet1", [HEADER, *TRACKS])
with xlsxwriter.Workbook(folder / "two.xlsx") as book:
    plain(book, "2023", [HEADER, TRACKS[0]])
    plain(book, "2024", [HEADER, *TRACKS])
with xlsxwriter.Workbook(folder / "both.xlsx") as book:
    plain(book, "Tracks", [HEADER, *TRACKS])
    plain(book, "Listens", [["user_id", "track_id"], ["ann", "007"], ["bob", "012"]])
with xlsxwriter.Workbook(folder / "rounded.xlsx") as book:
    plain(book, "Sheet1", [HEADER[:3], [9007199254740993, "A", "X"]])
