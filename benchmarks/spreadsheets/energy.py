"""Sound spreadsheets of hydropower and heating, each in another layout."""

from __future__ import annotations

from random import Random

from .draft import Draft
from .water import drawn


def annual_energy(book: Draft, random: Random) -> None:
    """Three sheets, with an input that is typed on two of them."""
    book.sheet("Inputs")
    book.rows(
        "B2",
        ["Gross head", 118, "m"],
        ["Design flow", 2.4, "m3/s"],
        ["Residual flow", 0.18, "m3/s"],
        ["Overall efficiency", 0.86],
    )
    book.rows("B6", ["Loss coefficient", 0.92, "s2/m5"], ["Gravity", 9.81, "m/s2"], ["Water density", 999.7, "kg/m3"])
    book.sheet("Energy")
    book.rows("A3", ["Exceeded [%]", "River [m3/s]", "Turbine [m3/s]", "Net head [m]", "Power [kW]", "Energy [MWh]"])
    book.rows("A4", *zip(range(0, 101, 5), sorted(drawn(random, 21, 0.3, 5, 2), reverse=True), strict=True))
    book.fill(
        C4_C24="=MAX(0,MIN(B4-Inputs!$C$4,Inputs!$C$3))", D4_D24="=Inputs!$C$2-Inputs!$C$6*C4^2",
        E4_E24="=Inputs!$C$8*Inputs!$C$7*C4*D4*Inputs!$C$5/1000", F4_F23="=(E4+E5)/2*(A5-A4)/100*8.76",
    )  # fmt: skip
    book.rows("A25", ["Year", None, None, None, None, "=SUM(F4:F23)"])
    book.sheet("Summary")
    book.rows(
        "A1",
        ["Gross head", 118, "m"],
        ["Tariff", 67.5, "€/MWh"],
        ["Yearly energy", "=Energy!F25", "MWh"],
        ["Revenue", "=B3*B2", "€"],
    )
    book.rows("A5", ["Gross power", "=Inputs!C7*Inputs!C3*B1*Inputs!C5", "kW"], ["Full-load hours", "=1000*B3/B5", "h"])


def cash_flow(book: Draft, random: Random) -> None:
    """Years across, with a year 0 and a salvage value in the last year's own row."""
    book.sheet("Cash flow")
    book.rows(
        "A1",
        ["Discount rate", 0.08],
        ["Inflation", 0.025],
        ["Investment", 3_400_000, "€"],
        ["Upkeep in year 1", 72_000, "€"],
    )
    book.column(
        "A6",
        [
            "Year",
            "Energy [MWh]",
            "Tariff [€/MWh]",
            "Revenue [€]",
            "Upkeep [€]",
            "Salvage [€]",
            "Net [€]",
            "Discounted [€]",
            "Cumulative [€]",
        ],
    )
    book.rows(
        "B6",
        [0],
        [None, *drawn(random, 25, 8000, 9500, 0)],
        [None, 67.5],
        [],
        [None, "=B4"],
        [*[None] * 25, 400_000],
        ["=-B3"],
        [],
        ["=B13"],
    )
    book.fill(
        C6_AA6="=B6+1", D8_AA8="=C8*(1+$B$2)", C9_AA9="=C7*C8", D10_AA10="=C10*(1+$B$2)", C12_AA12="=C9-C10+C11",
        B13_AA13="=B12/(1+$B$1)^B6", C14_AA14="=B14+C13",
    )  # fmt: skip
    book.rows(
        "A16",
        ["Net present value", "=B12+NPV(B1,C12:AA12)", "€"],
        ["Rate of return", "=IRR(B12:AA12)"],
        ["Revenue, first 10 years", "=SUM(C9:L9)", "€"],
    )


def surge_tank(book: Draft, random: Random) -> None:
    """A long march in time, from typed first values."""
    book.sheet("Oscillation")
    book.rows(
        "H1", ["L", 2400, "m"], ["D", 2.6, "m"], ["Ds", 7.5, "m"], ["c", 0.41], ["dt", 2, "s"], ["g", 9.81, "m/s2"]
    )
    book.rows(
        "H7",
        ["At", "=PI()*I2^2/4", "m2"],
        ["As", "=PI()*I3^2/4", "m2"],
        ["Upsurge", "=MAX(C2:C202)", "m"],
        ["Downsurge", "=MIN(C2:C202)", "m"],
    )
    book.rows("H11", ["Period", "=2*PI()*SQRT(I1*I8/(I6*I7))", "s"])
    book.rows("A1", ["t [s]", "v [m/s]", "z [m]", "hf [m]", "Q [m3/s]"], [0, 2.8, "=-D2"])
    book.fill(
        A3_A202="=A2+$I$5",
        B3_B202="=B2-$I$6/$I$1*(C2+D2)*$I$5",
        C3_C202="=C2+B3*$I$7/$I$8*$I$5",
        D2_D202="=$I$4*B2*ABS(B2)",
        E2_E202="=B2*$I$7",
    )


def penstock(book: Draft, random: Random) -> None:
    """The totals are above the table, and formulas are filled beyond the last row of data."""
    book.sheet("Penstock")
    book.rows(
        "A1",
        ["Allowed stress", 142, "MPa"],
        ["Corrosion allowance", 1.5, "mm"],
        ["Surge share", 0.3],
        ["Steel density", 7850, "kg/m3"],
    )
    book.rows(
        "E1",
        ["Steel", "=SUM(H7:H30)/1000", "t"],
        ["Thickest wall", "=MAX(G7:G30)", "mm"],
        ["Length", "=SUM(B7:B30)", "m"],
    )
    book.rows("A6", ["Section", "L (m)", "H (m)", "D (mm)", "p (MPa)", "Needed (mm)", "Chosen (mm)", "Mass (kg)"])
    book.rows(
        "A7", *([f"T{row}", *drawn(random, 1, 20, 60), 14 * row, 1100 - 100 * (row // 7)] for row in range(1, 19))
    )
    book.fill(
        E7_E30="=9.81*C7*(1+$B$3)/1000",
        F7_F30="=E7*D7/(2*$B$1)+$B$2",
        G7_G30="=MAX(6,CEILING(F7,1))",
        H7_H30="=PI()*D7/1000*G7/1000*B7*$B$4",
    )


def heat_losses(book: Draft, random: Random) -> None:
    """Rooms with SUBTOTAL, and values that are looked up by INDEX and MATCH."""
    book.sheet("Humbjet")
    book.rows("A1", ["Temperatura e jashtme", -18, "°C"], ["Shtesa", 0.12])
    book.rows(
        "I4", ["Lloji", "U [W/m2K]"], ["Mur", 0.35], ["Dritare", 1.4], ["Derë", 2.1], ["Dysheme", 0.45], ["Tavan", 0.25]
    )
    book.rows("A4", ["Elementi", "Gjatësia [m]", "Lartësia [m]", "ti [°C]", "A [m2]", "U [W/m2K]", "Humbja [W]"])
    row = 5
    for room, count in enumerate((6, 5, 7, 4, 5), 1):
        last = row + count - 1
        book.rows(
            f"A{row}",
            *(
                [random.choice(["Mur", "Dritare", "Derë", "Dysheme", "Tavan"]), *drawn(random, 2, 1, 5), 20]
                for _ in range(count)
            ),
        )
        book.fill(**{
            f"E{row}_E{last}": f"=B{row}*C{row}", f"F{row}_F{last}": f"=INDEX($J$5:$J$9,MATCH(A{row},$I$5:$I$9,0))",
            f"G{row}_G{last}": f"=E{row}*F{row}*(D{row}-$B$1)*(1+$B$2)",
        })  # fmt: skip
        book.rows(
            f"A{last + 1}",
            [f"Dhoma {room}", None, None, None, f"=SUBTOTAL(9,E{row}:E{last})", None, f"=SUBTOTAL(9,G{row}:G{last})"],
        )
        row = last + 2
    book.rows(
        f"A{row}",
        ["Gjithsej", None, None, None, None, None, f"=SUBTOTAL(9,G5:G{row - 1})"],
        ["Kaldaja [kW]", f"=G{row}/1000"],
    )


def substations(book: Draft, random: Random) -> None:
    """One sheet for each substation, all alike, and a sheet that gathers them."""
    for tab, supply, back in (("North", 110, 65), ("Centre", 105, 60), ("South", 110, 60)):
        book.sheet(tab)
        book.rows(
            "A1",
            ["Supply temperature", supply, "°C"],
            ["Return temperature", back, "°C"],
            ["Specific heat", 4.19, "kJ/kgK"],
        )
        book.rows("A5", ["Building", "Area [m2]", "Load [W/m2]", "Heat [kW]", "Flow [kg/s]", "Share"])
        book.rows(
            "A6",
            *(
                [f"Block {number}", *drawn(random, 1, 900, 5000, 0), random.choice([70, 85, 110])]
                for number in range(1, 11)
            ),
        )
        book.fill(D6_D15="=B6*C6/1000", E6_E15="=D6/($B$3*($B$1-$B$2))", F6_F15="=D6/D$16")
        book.rows("A16", ["Total", "=SUM(B6:B15)", "=1000*D16/B16", "=SUM(D6:D15)", "=SUM(E6:E15)", "=SUM(F6:F15)"])
    book.sheet("Plant")
    book.rows(
        "A1",
        ["Substation", "Heat [kW]", "Flow [kg/s]"],
        *([tab, f"={tab}!D16", f"={tab}!E16"] for tab in ("North", "Centre", "South")),
    )
    book.rows(
        "A5", ["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"], [], ["Simultaneity", 0.85], ["Boiler", "=B5*B7/1000", "MW"]
    )


def rating_curves(book: Draft, random: Random) -> None:
    """A table with two entries, and a smoothed series whose ends have formulas of their own."""
    book.sheet("Weir")
    book.rows("A1", ["Discharge coefficient", 0.62], [], ["Flow [m3/s] by head and width"], [None, 1, 1.5, 2, 3, 4, 6])
    book.column("A5", [step / 10 for step in range(1, 13)])
    book.fill(B5_G16="=2/3*$B$1*B$4*SQRT(2*9.81)*$A5^1.5")
    book.sheet("Gaugings")
    book.rows("A1", ["Day", "Head (m)", "Smoothed (m)", "Flow (m3/s)", "Rise (m)", "Volume (m3)"])
    book.rows("A2", *zip(range(1, 32), drawn(random, 31, 0.2, 0.9, 2), strict=True))
    book.fill(
        C3_C31="=AVERAGE(B2:B4)", D2_D32="=2/3*Weir!$B$1*3*SQRT(2*9.81)*C2^1.5", E3_E32="=C3-C2", F3_F31="=D3*86400"
    )
    book.rows("C2", ["=AVERAGE(B2:B3)", None, 0, "=D2*86400/2"])
    book.rows("C32", ["=AVERAGE(B31:B32)", None, None, "=D32*86400/2"])
    book.rows("A34", ["Mean flow", "=AVERAGE(D2:D32)", "m3/s"], ["Runoff", "=SUM(F2:F32)", "m3"])


def thrust_blocks(book: Draft, random: Random) -> None:
    """One short calculation, copied down the sheet for each bend."""
    book.sheet("Blocks")
    book.rows(
        "A1", ["Test pressure", "p", 15, "bar"], ["Bearing pressure", "σ", 150, "kPa"], ["Safety factor", "SF", 1.5]
    )
    for number, top in enumerate(range(5, 45, 8), 1):
        book.rows(
            f"A{top}",
            [f"Bend {number}"], ["Outer diameter", "D", random.choice([225, 280, 315]), "mm"],
            ["Angle", "α", random.choice([22.5, 45, 90]), "°"], ["Section", "A", f"=PI()*(C{top + 1}/1000)^2/4", "m2"],
            ["Thrust", "F", f"=2*$C$1*100*C{top + 3}*SIN(RADIANS(C{top + 2}/2))", "kN"],
            ["Bearing area", "Ab", f"=$C$3*C{top + 4}/$C$2", "m2"], ["Side", "b", f"=SQRT(C{top + 5})", "m"],
        )  # fmt: skip
    book.fills += [(book.tab, [f"C{top + line}" for top in range(5, 45, 8)]) for line in (3, 4, 5)]


BOOKS = (annual_energy, cash_flow, surge_tank, penstock, heat_losses, substations, rating_curves, thrust_blocks)
