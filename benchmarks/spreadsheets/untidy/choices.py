"""Footings, variants and chambers."""

from .sketch import Fault, Sketch

SETTLEMENT = Sketch(
    "settlement",
    {
        "Footing": """
1|B|2.4|m||Load|1150|kN
2|L|3|m||Depth|1.5|m
3|q|=F1/(B1*B2)|kPa||Water table|3.5|m
4|q net|=B3-18*F2|kPa
6|Layer|Soil|h|z|γ|σ0|Δσ|E MPa|s mm|Sum s|Δσ/σ0
7|1|sand|0.5|=C7/2|19|=18*F2+E7*C7/2|=$B$4*$B$1*$B$2/(($B$1+D7)*($B$2+D7))|25|=G7*C7/H7|=SUM($I$7:I7)|=G7/F7
8|2|sand|0.5|=D7+(C7+C8)/2|19|=F7+(E7*C7+E8*C8)/2|"|25|"|"|"
9|3|sand|0.5|"|19|"|"|25|"|"|"
10|4|sand|0.5|"|19|"|"|25|"|"|"
11|5|clay|1|"|=20-10|"|"|8|"|"|"
12|6|clay|1|"|"|"|"|8|"|"|"
13|7|clay|1|"|"|"|"|8|"|"|"
14|8|clay|1|"|"|"|"|8|"|"|"
15|9|clay|1|"|"|"|"|8|"|"|"
16|10|gravel|1|"|"|"|"|60|"|"|"
17|11|gravel|1|"|"|"|"|60|"|"|"
18|12|gravel|1|"|"|"|"|60|"|"|"
20||||||||Settlement|=0.8*SUM(I7:I16)|mm|down to Δσ < 0.1 σ0
21||||||||In the clay|=SUM(I11:I15)|mm
22||||||||Allowed|25|mm|=IF(I20<I22,"OK","No")
""",
    },
    [
        Fault("broken-pattern", "Footing!D12", "=D11+(C11+C12)"),
        Fault("typed-number", "Footing!G9", 61),
        Fault("empty-cell", "Footing!H13", None),
    ],
)

TURBINE_CHOICE = Sketch(
    "turbine-choice",
    {
        "Variantet": """
1||Njësia|V1|V2|V3|V4|V5
2|Tipi||Pelton|Pelton|Pelton|Francis|Pelton
3|Prurja|m3/s|0.9|1.1|1.3|1.3|1.5
4|Diametri|mm|700|800|800|900|900
5|Shpejtësia|m/s|=4*C3/(PI()*(C4/1000)^2)|>|>|>|>
6|Humbjet|m|=0.013*$C$23/C4*1000*C5^2/19.62|>|>|>|>
7|Rënia neto|m|=$C$22-C6-2|>|>|=$C$22-F6|=$C$22-G6-2
8|Rendimenti||0.88|0.88|0.885|0.9|0.885
9|Fuqia|kW|=9.81*C3*C7*C8|>|>|>|>
10|Orë|h|4700|4300|3950|3700|3650
11|Energjia|MWh|=C9*C10/1000|>|>|>|>
12|Tubacioni|EUR|=$C$23*C4*0.42|>|>|>|>
13|Makineria|EUR|=1900*C9^0.8|>|>|=1600*F9^0.8|=1900*G9^0.8
14|Ndërtimet|EUR|410000|=$C14*(D3/$C3)^0.5|>|>|>
15|Linja|EUR|95000|=C15|>|>|>
16|Të paparashikuara|EUR|=0.1*SUM(C12:C15)|>|>|>|>
17|Investimi|EUR|=SUM(C12:C16)|>|>|>|>
18|Të ardhurat|EUR|=C11*$C$24|>|>|>|>
19|Vetëshlyerja|vjet|=C17/C18|>|>|>|>
20|Shtesa|vjet||=(D17-C17)/(D18-C18)|>|>|=(G17-E17)/(G18-E18)
22|Rënia bruto|m|212
23|Gjatësia|m|1640
24|Çmimi|EUR/MWh|72
""",
    },
    [
        Fault("broken-pattern", "Variantet!E9", "=9.81*E3*E7*D8"),
        Fault("short-sum", "Variantet!D17", "=SUM(D12:D15)"),
        Fault("typed-number", "Variantet!E12", 560000),
        Fault("two-values", "Variantet!C6", "=0.013*$C$23/C4*1000*C5^2/19.6"),
    ],
)

CHAMBER_COSTS = Sketch(
    "chamber-costs",
    {
        "Chambers": """
1|Description|No|L|B|H|Quantity|Total|Unit|Rate|Amount
2|Excavation
3|part 3|4|3.2|2.8|2.4|=B3*C3*D3*E3
4|part 4|2|2.6|2.6|2.1|"
5|part 5|1|4.5|3.2|2.9|"
6|||||||=SUM(F3:F5)|m3|9|=G6*I6
7|Blinding
8|part 8|4|2.2|1.8||=B8*C8*D8
9|part 9|2|1.6|1.6||"
10|part 10|1|3.5|2.2||"
11|||||||"|m2|11|"
12|Concrete
13|part 13|4|2|1.6|0.2|=B13*C13*D13*E13
14|part 14|8|2|0.2|1.8|"
15|part 15|8|1.2|0.2|1.8|"
16|part 16|4|2|1.6|0.15|"
17|part 17|-4|0.6|0.6|0.15|"
18|||||||=SUM(F13:F17)|m3|135|"
19|Formwork
20|part 20|16|2||1.8|=B20*C20*E20
21|part 21|16|1.2||1.8|"
22|part 22|4|1.6|1.2||=B22*C22*D22
23|||||||=SUM(F20:F22)|m2|17|"
24|Step irons
25|part 25|24||||=B25
26|part 26|10||||"
27|||||||=SUM(F25:F26)|no|8|"
28|Steel, 90 kg/m3||||||=G18*90|kg|1.3|"
29|Backfill||||||=G6-4*2*1.6*2.15|m3|5|"
30|Total|||||||||=SUM(J2:J29)
""",
    },
    [
        Fault("short-sum", "Chambers!G18", "=SUM(F13:F16)"),
        Fault("broken-pattern", "Chambers!F15", "=B15*C15*D15"),
        Fault("typed-number", "Chambers!J11", 300),
    ],
)
