"""A workbook as an office keeps one: a form, a survey, prices and a chart around one calculation."""

import datetime
import io

from PIL import Image

from tests.reading.books import FITTINGS, pipe, workbook

TABS = ["Form", "Pipe", "Survey", "Summary", "Data"]


def picture(colour="teal"):
    saved = io.BytesIO()
    Image.new("RGB", (120, 40), colour).save(saved, "PNG")
    return {"image_data": saved}


def firm_workbook(options=None):
    """On Pipe, the flow is B5, the velocity B7 and the head loss B8; the fittings are in rows 11 and 12."""
    rows = [*pipe(velocity=[None, "m/s"], head_loss=[None, "m"]), *FITTINGS]
    return workbook({tab: rows if tab == "Pipe" else [] for tab in TABS}, _fill, options)


def _fill(book, sheets):
    _form(book, sheets["Form"])
    _survey(book, sheets["Survey"])
    sheets["Summary"].write("A1", "The firm's own summary")
    sheets["Summary"].hide()
    sheets["Data"].write_row("A1", ["Price", 42])
    sheets["Data"].very_hidden()
    sheets["Pipe"].write_comment("B5", "From the client's letter", {"author": "Office"})
    sheets["Pipe"].write("F5", "peak hour")
    sheets["Pipe"].insert_image("F8", "sketch.png", picture("orange"))
    sheets["Pipe"].insert_textbox("F12", "Check on site")
    book.define_name("speed", "=Pipe!$B$7")
    book.define_name("Survey!datum", "=Survey!$B$2")
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=Survey!$C$2:$C$4", "categories": "=Survey!$A$2:$A$4"})
    book.add_chartsheet("Plot").set_chart(chart)


def _form(book, sheet):
    title = book.add_format({"bold": True, "font_size": 16, "bg_color": "#C6E0B4", "align": "center", "border": 2})
    figure = book.add_format({"num_format": '0.00 "m/s"', "font_name": "Arial", "font_color": "#C00000", "border": 1})
    sheet.merge_range("A1:D1", "Pipe approval form", title)
    sheet.set_row(0, 30)
    sheet.set_column("A:A", 28)
    sheet.set_column("B:B", 14, book.add_format({"italic": True}))
    sheet.write_rich_string("A2", "Checked ", book.add_format({"bold": True, "font_color": "blue"}), "by hand")
    sheet.write_column("A3", ["Velocity", "By name", "Loss with margin", "Verdict", "Fittings", "Date"])
    sheet.write_formula("B3", "=Pipe!B7", figure, 0)
    sheet.write_formula("B4", "=speed*2", None, 0)
    sheet.write_formula("B5", "=1.1*Pipe!$B$8+Data!B1", None, 42)
    sheet.write_formula("B6", '=IF(B3>2,"too fast","fine")', None, "fine")
    sheet.write_array_formula("B7", "{=SUM(Pipe!B11:B12*Pipe!C11:C12)}", None, 1.8)
    sheet.write_datetime("B8", datetime.date(2026, 3, 9), book.add_format({"num_format": "dd.mm.yyyy"}))
    red = book.add_format({"bg_color": "#FFC7CE"})
    sheet.conditional_format("B6", {"type": "formula", "criteria": "=Pipe!$B$7>2", "format": red})
    sheet.data_validation("C3", {"validate": "list", "source": "=Pipe!$A$11:$A$12"})
    sheet.write_url("C4", "internal:Pipe!B5", string="to the flow")
    sheet.write_url("C5", "https://example.org/standard", string="the standard")
    sheet.write_comment("B3", "Limit: 2 m/s")
    sheet.insert_image("F1", "logo.png", picture())
    sheet.insert_textbox("F4", "", {"textlink": "=Pipe!$B$7", "width": 120, "height": 40})
    chart = book.add_chart({"type": "column"})
    chart.add_series({"values": "=Pipe!$C$11:$C$12", "categories": "=Pipe!$A$11:$A$12"})
    chart.add_series({"values": "=Form!$B$3:$B$4"})
    sheet.insert_chart("A10", chart)
    sheet.set_landscape()
    sheet.set_header("&CForm 7")
    sheet.print_area("A1:H26")


def _survey(book, sheet):
    columns = [
        {"header": "point"},
        {"header": "level"},
        {"header": "head", "formula": "=Table1[[#This Row],[level]]-Pipe!$B$8"},
    ]
    columns[1]["format"] = book.add_format({"num_format": "0.000"})
    sheet.add_table("A1:C4", {"name": "Table1", "columns": columns, "data": [["P1", 510], ["P2", 505], ["P3", 498]]})
    sheet.write_formula("E1", "=MIN(Table1[head])", None, 498)
    sheet.write_formula("E2", "=datum+1", None, 511)
    sheet.add_sparkline("E3", {"range": "Pipe!B11:B12"})
    sheet.freeze_panes(1, 0)
