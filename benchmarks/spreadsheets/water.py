"""Sound spreadsheets of water supply and drainage, each in another layout."""

from __future__ import annotations

from random import Random

from .draft import Draft


def drawn(random: Random, count: int, low: float, high: float, decimals: int = 1) -> list[float]:
    return [round(random.uniform(low, high), decimals) for _ in range(count)]


def rising_main(book: Draft, random: Random) -> None:
    """One value in each row, with a list of fittings."""
    book.sheet("Rising main")
    book.rows(
        "A1",
        ["Rising main from the well field"], [], ["Description", "Symbol", "Value", "Unit"],
        ["Design flow", "Q", 42, "l/s"], ["Inner diameter", "D", 198.2, "mm"], ["Length", "L", 1850, "m"],
        ["Roughness", "k", 0.1, "mm"], ["Kinematic viscosity", "ν", 1.31e-6, "m2/s"], ["Gravity", "g", 9.81, "m/s2"],
        ["Static head", "Hs", 64, "m"], ["Pump efficiency", "η", 0.74, "-"], [], ["Fittings"],
        ["Inlet", None, 0.5], ["Check valve", None, 2.2], ["Gate valves", None, 0.4], ["Bends", None, 1.8],
        ["Outlet", None, 1.0], ["Sum of coefficients", "K", "=SUM(C14:C18)"], [],
        ["Area", "A", "=PI()*(C5/1000)^2/4", "m2"], ["Velocity", "v", "=C4/1000/C21", "m/s"],
        ["Reynolds number", "Re", "=C22*C5/1000/C8"],
        ["Friction factor", "f", "=0.25/LOG10(C7/(3.7*C5)+5.74/C23^0.9)^2"],
        ["Friction loss", "hf", "=C24*C6/(C5/1000)*C22^2/(2*C9)", "m"],
        ["Local losses", "hl", "=C19*C22^2/(2*C9)", "m"],
        ["Pump head", "H", "=C10+C25+C26", "m"], ["Shaft power", "P", "=C9*C4/1000*C27/C11", "kW"],
        ["Motor rating", "Pm", "=ROUNDUP(1.15*C9*C4/1000*C27/C11,0)", "kW"],
        ["Water in the main", "V", "=PI()*(C5/2000)^2*C6", "m3"],
        ["Velocity check", None, '=IF(C22<=2,"OK","Too fast")'],
    )  # fmt: skip


def gravity_main(book: Draft, random: Random) -> None:
    """Stations, with a first row of its own, offtakes in some rows, and totals of several sorts."""
    book.sheet("Profile")
    book.rows("A1", ["Source level", 812.5, "m"], ["Inflow", 55, "l/s"], ["Hazen-Williams C", 130])
    book.rows(
        "A5",
        ["Station", "Chainage", "Ground", "Diameter", "Offtake", "Length", "Flow", "Velocity", "Loss", "Head",
         "Pressure"],
        [None, "m", "m", "mm", "l/s", "m", "l/s", "m/s", "m", "m", "bar"],
        ["S0", 0, 810, None, None, None, "=B2", None, None, "=B1"],
    )  # fmt: skip
    for row in range(8, 48):
        offtake = random.choice([None, None, None, 1.5])
        book.rows(
            f"A{row}",
            [f"S{row - 7}", 120 * row - 840 + random.randint(-30, 30), 830 - 3 * row, 250 - 50 * (row > 30), offtake],
        )
    book.fill(
        F8_F47="=B8-B7", G8_G47="=G7-E8", H8_H47="=G8/1000/(PI()*(D8/1000)^2/4)",
        I8_I47="=10.67*F8*(G8/1000)^1.852/($B$3^1.852*(D8/1000)^4.87)", J8_J47="=J7-I8", K7_K47="=(J7-C7)*9.81/100",
    )  # fmt: skip
    book.rows("A48", ["Total", None, None, None, "=SUM(E8:E47)", "=SUM(F8:F47)", None, "=MAX(H8:H47)", "=SUM(I8:I47)"])
    book.rows("A50", ["Maximum pressure", "=MAX(K7:K47)", "bar"], ["Class", '=IF(B50<=16,"PN 16","PN 25")'])


def demand_forecast(book: Draft, random: Random) -> None:
    """Years across the row, under a header of numbers."""
    book.sheet("Demand")
    book.rows("A1", ["Growth rate", 0.012], ["Use per head", 140, "l/day"], ["Peak day factor", 1.45])
    book.rows("A5", ["Year", None, *range(2025, 2046)], ["Population", "head", 18400], ["Domestic", "m3/day"])
    book.rows(
        "A8",
        ["Industry", "m3/day", *drawn(random, 21, 300, 420, 0)],
        ["Schools", "m3/day", *drawn(random, 21, 60, 90, 0)],
    )
    book.rows(
        "A10", ["Consumption", "m3/day"], ["Share lost", "-", *drawn(random, 21, 0.2, 0.4, 2)], ["Production", "m3/day"]
    )
    book.rows(
        "A13",
        ["Peak day", "l/s"],
        [],
        ["Design flow", "l/s", "=MAX(C13:W13)"],
        ["Water produced", "m3", "=365*SUM(C12:W12)"],
    )
    book.fill(
        D6_W6="=C6*(1+$B$1)",
        C7_W7="=C6*$B$2/1000",
        C10_W10="=SUM(C7:C9)",
        C12_W12="=C10/(1-C11)",
        C13_W13="=C12*$B$3/86.4",
    )


def bill_of_quantities(book: Draft, random: Random) -> None:
    """Albanian, with headings and subtotals."""
    book.sheet("Paramasa")
    book.rows("A1", ["Paramasa dhe parallogaria"], ["Nr.", "Përshkrimi", "Njësia", "Sasia", "Çmimi [€]", "Shuma [€]"])
    row, subtotals = 3, []
    for heading, count in (("Punët e dheut", 6), ("Gypat", 9), ("Pusetat", 4), ("Armatura", 7)):
        book.rows(f"B{row}", [heading])
        for item in range(1, count + 1):
            book.rows(
                f"A{row + item}",
                [item, f"{heading}, pozicioni {item}", random.choice(["m", "m3", "copë"]), *drawn(random, 2, 4, 300)],
            )
        book.fill(**{f"F{row + 1}_F{row + count}": f"=D{row + 1}*E{row + 1}"})
        book.rows(f"B{row + count + 1}", [f"Gjithsej: {heading}", None, None, None, f"=SUM(F{row + 1}:F{row + count})"])
        subtotals.append(f"F{row + count + 1}")
        row += count + 3
    book.column(f"B{row}", ["Gjithsej pa TVSH", "TVSH", "Gjithsej me TVSH"])
    book.column(f"F{row}", ["=" + "+".join(subtotals), f"=F{row}*0.18", f"=F{row}+F{row + 1}"])


def storage(book: Draft, random: Random) -> None:
    """A mass curve by the hour, with running sums."""
    book.sheet("Rezervuari")
    book.rows(
        "B2",
        ["Kërkesa ditore", "Qd =", 2150, "m3"],
        ["Orët e pompimit", "T =", 24, "h"],
        ["Rezerva e zjarrit", "Vz =", 108, "m3"],
    )
    book.rows(
        "B6",
        [
            "Ora",
            "Konsumi (%)",
            "Dalja (m3)",
            "Hyrja (m3)",
            "Dalja kumulative (m3)",
            "Hyrja kumulative (m3)",
            "Dallimi (m3)",
        ],
    )
    book.rows("B7", *zip(range(1, 25), drawn(random, 24, 1.5, 7), strict=True))
    book.fill(
        D7_D30="=$D$2*C7/100",
        E7_E30="=$D$2/$D$3",
        F7_F30="=SUM(D$7:D7)",
        G8_G30="=G7+E8",
        H7_H30="=G7-F7",
        C31_E31="=SUM(C7:C30)",
    )
    book.rows("G7", ["=E7"])
    book.rows(
        "B31",
        ["Gjithsej"],
        [],
        ["Vëllimi rregullues", "Vr =", "=MAX(H7:H30)-MIN(H7:H30)", "m3"],
        ["Vëllimi i përgjithshëm", "V =", "=D33+D4", "m3"],
    )


def branched_network(book: Draft, random: Random) -> None:
    """Each pipe reads the row of the pipe that feeds it, and looks up its bore on another sheet."""
    book.sheet("Network")
    book.rows("A1", ["Tank level", 640, "m"], ["Friction factor", 0.021])
    book.rows(
        "A4", ["From", "To", "L [m]", "DN", "Q [l/s]", "Ground [m]", "D [mm]", "v [m/s]", "hf [m]", "H [m]", "p [m]"]
    )
    for pipe in range(1, 31):
        row, feeder = pipe + 4, {12: 4, 22: 15}.get(pipe, pipe - 1)
        book.rows(
            f"A{row}",
            [
                f"N{feeder}",
                f"N{pipe}",
                random.randint(60, 400),
                random.choice([110, 160, 225]),
                12 - pipe / 4,
                600 - pipe,
            ],
        )
        book.rows(f"J{row}", [f"=J{feeder + 4}-I{row}" if feeder else "=B1-I5"])
    book.fill(
        G5_G34="=VLOOKUP(D5,Pipes!$A$2:$C$7,3,FALSE)",
        H5_H34="=4000*E5/(PI()*G5^2)",
        I5_I34="=$B$2*C5/(G5/1000)*H5^2/(2*9.81)",
        K5_K34="=J5-F5",
    )
    book.rows("A36", ["Minimum pressure", "=MIN(K5:K34)", "m"], ["Length of pipes", "=SUM(C5:C34)", "m"])
    book.sheet("Pipes")
    book.rows(
        "A1", ["DN", "Wall [mm]", "Bore [mm]"], [63, 3.8], [90, 5.4], [110, 6.6], [160, 9.5], [225, 13.4], [315, 18.7]
    )
    book.fill(C2_C7="=A2-2*B2")


def sewer(book: Draft, random: Random) -> None:
    """Defined names, and two lines in one table, each with its own start."""
    book.sheet("Data")
    book.rows("A1", ["Manning's n", 0.013], ["Rain intensity", 165, "l/s/ha"], ["Runoff coefficient", 0.65])
    book.names |= {"manning": "Data!$B$1", "rain": "Data!$B$2", "runoff": "Data!$B$3"}
    book.sheet("Storm sewer")
    book.rows(
        "A2", ["Reach", "Area (ha)", "Slope (%)", "D (m)", "Total area (ha)", "Flow (l/s)", "Capacity (l/s)", "Check"]
    )
    for top, last, name in ((4, 17, "A"), (20, 29, "B")):
        book.rows(f"A{top - 1}", [f"Collector {name}"])
        for row in range(top, last + 1):
            book.rows(
                f"A{row}", [f"{name}{row - top + 1}", *drawn(random, 2, 0.3, 1.2, 2), 0.4 + 0.1 * ((row - top) // 2)]
            )
        book.rows(f"E{top}", [f"=B{top}"])
        book.fill(**{
            f"E{top + 1}_E{last}": f"=E{top}+B{top + 1}", f"F{top}_F{last}": f"=runoff*rain*E{top}",
            f"G{top}_G{last}": f"=1000/manning*PI()*D{top}^2/4*(D{top}/4)^(2/3)*SQRT(C{top}/100)",
            f"H{top}_H{last}": f'=IF(F{top}<=0.9*G{top},"OK","Too small")',
        })  # fmt: skip
    book.rows("A31", ["Outfall", "=F17+F29", "l/s"], ["Catchment", "=SUM(B4:B17)+SUM(B20:B29)", "ha"])


def earthworks(book: Draft, random: Random) -> None:
    """Volumes on the rows between the sections."""
    book.sheet("Trench")
    book.rows("A1", ["Bottom width", 0.9, "m"], ["Side slope", 0.25], ["Swell factor", 1.22])
    book.rows("A5", ["Section", "Chainage [m]", "Depth [m]", "Area [m2]", "Distance [m]", "Volume [m3]"])
    for row in range(6, 46, 2):
        book.rows(
            f"A{row}",
            [
                f"P{row // 2 - 2}",
                25 * row - 150 + random.randint(0, 9),
                *drawn(random, 1, 1.2, 2.6, 2),
                f"=C{row}*($B$1+$B$2*C{row})",
            ],
        )
        if row < 44:
            book.rows(f"E{row + 1}", [f"=B{row + 2}-B{row}", f"=E{row + 1}*(D{row}+D{row + 2})/2"])
    book.fills += [
        (book.tab, [f"{column}{row}" for row in range(top, 45, 2)]) for column, top in (("D", 6), ("E", 7), ("F", 7))
    ]
    book.rows(
        "A46",
        ["Excavation", None, None, None, "=SUM(E7:E43)", "=SUM(F7:F43)"],
        ["To haul away", None, None, None, None, "=F46*B3"],
    )


def pump_options(book: Draft, random: Random) -> None:
    """Four options side by side, with inputs and formulas in mixed rows."""
    book.sheet("Options")
    book.rows(
        "A1",
        ["Price of energy", 0.11, "€/kWh"],
        ["Flow", 0.06, "m3/s"],
        ["Static head", 48, "m"],
        ["Length", 2600, "m"],
    )
    book.rows(
        "A6",
        ["Quantity", "Unit", "DN 200", "DN 250", "DN 300", "DN 350"],
        ["Diameter", "m", 0.2, 0.25, 0.3, 0.35],
        ["Velocity", "m/s"],
    )
    book.rows(
        "A9",
        ["Friction factor", "-", 0.019, 0.0185, 0.018, 0.018],
        ["Head", "m"],
        ["Efficiency", "-", 0.71, 0.74, 0.76, 0.75],
        ["Power", "kW"],
    )
    book.rows(
        "A13",
        ["Hours a year", "h", 5200, 5200, 5200, 5200],
        ["Energy", "€"],
        ["Capital charge", "€", 9100, 12400, 16300, 21000],
    )
    book.rows("A16", ["Upkeep", "€"], ["Yearly cost", "€"], [], ["Minimum cost", "€", "=MIN(C17:F17)"])
    book.fill(
        C8_F8="=4*$B$2/(PI()*C7^2)", C10_F10="=$B$3+C9*$B$4/C7*C8^2/(2*9.81)", C12_F12="=9.81*$B$2*C10/C11",
        C14_F14="=C12*C13*$B$1", C16_F16="=C15*0.15", C17_F17="=SUM(C14:C16)",
    )  # fmt: skip


def water_balance(book: Draft, random: Random) -> None:
    """Zones by months, as a block with totals on two sides."""
    months = ["Jan", "Shk", "Mar", "Pri", "Maj", "Qer", "Kor", "Gus", "Sht", "Tet", "Nën", "Dhj"]
    book.sheet("Matjet")
    book.rows("A1", ["Zona", "Kyçjet", *months, "Viti"])
    book.rows(
        "A2",
        *([f"Zona {zone}", random.randint(200, 900), *drawn(random, 12, 4000, 9000, 0)] for zone in range(1, 9)),
        ["Gjithsej"],
    )
    book.fill(O2_O9="=SUM(C2:N2)", B10_O10="=SUM(B2:B9)")
    book.sheet("Të hyrat")
    book.rows("A1", ["Tarifa", 0.48, "€/m3"], ["Arkëtimi", 0.83], [], ["Zona", *months, "Viti"])
    book.column("A5", [*(f"Zona {zone}" for zone in range(1, 9)), "Gjithsej"])
    book.fill(B5_M12="=Matjet!C2*$B$1*$B$2", N5_N12="=SUM(B5:M5)", B13_N13="=SUM(B5:B12)")
    book.rows("A15", ["Vera (Qer–Gus)", "=SUM(G13:I13)", "€"])


BOOKS = (rising_main, gravity_main, demand_forecast, bill_of_quantities, storage, branched_network, sewer, earthworks,
         pump_options, water_balance)  # fmt: skip
