"""Water supply and drainage."""
# ruff: noqa: E501

from .sketch import HIDE_COLUMN, HIDE_ROW, Fault, Sketch

GRAVITY_MAIN = Sketch(
    "gravity-main",
    {
        "Linja": """
1|UJËSJELLËSI I FSHATIT - LLOGARITJA HIDRAULIKE|<|<|<|<|<
3|Prurja llogaritëse|Q|14|l/s
4|Nxitimi i rënies së lirë|g|9.81|m/s²
5|Koeficienti i fërkimit|λ|0.021
6|Kuota e burimit|Z0|812.5|m
8|Tubi|<|<|Hidraulika|<|<|<|Presioni|<|<
9|Segmenti|L|D|A|v|hf|Kuota piez.|Terreni|p|Kontrolli
10||[m]|[mm]|[m²]|[m/s]|[m]|[m]|[m]|[m]
11|B-1|420|141|=PI()*(C11/1000)^2/4|=$C$3/1000/D11|=$C$5*B11/(C11/1000)*E11^2/(2*$C$4)|=C6-F11|790|=G11-H11|=IF(I11>5,"OK","JO")
12|1-2|365|141|"|"|"|=G11-F12|771|"|"
13|2-3|610|123.4|"|"|"|"|765|"|"
14|3-4|280|123.4|"|"|"|"|748|"|"
15|4-5|515|110.2|"|"|"|"|752|"|"
16|5-Depo|190|110.2|"|"|"|"|770|"|"
18|Gjithsej|=SUM(B11:B16)||||=SUM(F11:F16)
20|Humbjet lokale|hl|=3.5*E16^2/(2*9.81)|m
21|Humbjet totale|ht|=F18+C20|m
22|Rezerva në depo|ΔH|=C6-C21-H16|m
"""
    },
    [
        Fault("stored-value", "Linja!F13", 5.9),
        Fault("typed-number", "Linja!E14", 1.05),
        Fault("broken-pattern", "Linja!F15", "=$C$5*B15/(C15/1000)*E15/(2*$C$4)"),
        Fault("short-sum", "Linja!F18", "=SUM(F11:F15)"),
        Fault("text-number", "Linja!B13", "610", "Linja!B18"),
        Fault("empty-cell", "Linja!C21", "=F17+C20"),
        Fault("error", "Linja!C22", "=C6-#REF!-H16"),
        Fault("hidden-cells", "Linja!A14", HIDE_ROW),
        Fault("two-values", "Linja!C20", "=3.5*E16^2/(2*10)"),
    ],
)

DEMAND = Sketch(
    "demand",
    {
        "Demand": """
2||Water demand, design year 2050|<|<|<|<
4||Growth rate|0.012|per year
5||Design period|25|years
6||Consumption per head|150|l/d
7||Losses|0.2
9||Settlement|Population 2025|Population 2050|Domestic (m3/d)|With losses (m3/d)
10||Upper zone
11||Kodra|820|=ROUND(C11*(1+$C$4)^$C$5,0)|=D11*$C$6/1000|=E11*(1+$C$7)
12||Lisi|1340|"|"|"
13||Guri|455|"|"|"
14||Mali|610|"|"|"
15||Subtotal|=SUM(C11:C14)|>|>|>
17||Lower zone
18||Fusha|2900|=ROUND(C18*(1+$C$4)^$C$5,0)|=D18*$C$6/1000|=E18*(1+$C$7)
19||Ura|1120|"|"|"
20||Mulliri|380|"|"|"
21||Bregu|760|"|"|"
22||Kroi|540|"|"|"
23||Subtotal|=SUM(C18:C22)|>|>|>
25||TOTAL|=C15+C23|>|>|>
""",
        "Tank": """
1|Service reservoir
3|Average day|=Demand!F25|m3/d
4|Peak day factor|1.5
5|Peak day|=B3*B4|m3/d
7|Balancing volume|=0.25*B5|m3
8|Fire reserve|108|m3
9|Emergency volume|=B3*4/24|m3
10|Required volume|=SUM(B7:B9)|m3
11|Adopted volume|1200|m3
12|Check|=IF(B11>=B10,"OK","TOO SMALL")
14|Consumption per head|150|l/d
15|People served in an emergency|=B11*1000/B14
""",
    },
    [
        Fault("stored-value", "Tank!B5", 2800),
        Fault("typed-number", "Demand!D18", 3500),
        Fault("broken-pattern", "Demand!E12", "=C12*$C$6/1000"),
        Fault("short-sum", "Tank!B10", "=SUM(B7:B8)"),
        Fault("text-number", "Tank!B8", "108 ", "Tank!B10"),
        Fault("empty-cell", "Demand!F19", "=E19*(1+C8)"),
        Fault("circle", "Demand!F23", "=SUM(F18:F23)"),
        Fault("hidden-cells", "Demand!B20", HIDE_ROW),
        Fault("two-values", "Tank!B14", 120, "Demand!C6"),
    ],
)

PUMPS = Sketch(
    "pump-station",
    {
        "Data": """
1|PUMP STATION PS2|<|<
3|Flow|0.045|m³/s
4|Static lift|38|m
5|Density of water|1000|kg/m³
6|Gravity|9.81|m/s²
7|Pump efficiency|0.74
9|Motor sizes (kW)
10|0|15
11|15|18.5
12|18.5|22
13|22|30
14|30|37
15|37|45
""",
        "Head loss": """
1|Suction side|<|<|<||Delivery side|<|<|<
2|Diameter (m)|0.25||||Diameter (m)|0.2
3|Velocity (m/s)|=Flow/(PI()*B2^2/4)||||Velocity (m/s)|=Flow/(PI()*G2^2/4)
5|Fitting|No.|K|Loss (m)||Fitting|No.|K|Loss (m)
6|Bellmouth|1|0.1|=B6*C6*$B$3^2/2/grav||Taper|1|0.25|=G6*H6*$G$3^2/2/grav
7|Bend 90|2|0.3|"||Check valve|1|2|"
8|Gate valve|1|0.15|"||Gate valve|2|0.15|"
9|Reducer|1|0.2|"||Bend 90|5|0.3|"
10|Sum|||=SUM(D6:D9)||Tee|1|0.9|"
11||||||Outlet|1|1|"
12||||||Sum|||=SUM(I6:I11)
14|Main length (m)|1150
15|Hazen-Williams C|130
16|Friction (m)|=10.67*B14*Flow^1.852/(B15^1.852*G2^4.87)
17|Total head (m)|=Data!B4+B16+D10+I12
18|Shaft power (kW)|=Data!B5*grav*Flow*B17/Data!B7/1000
19|Motor (kW)|=VLOOKUP(B18*1.1,Data!A10:B15,2,TRUE)
""",
    },
    [
        Fault("stored-value", "Head loss!B17", 47.2),
        Fault("typed-number", "Head loss!D9", 0.05),
        Fault("broken-pattern", "Head loss!I8", "=G8*H8*$B$3^2/2/grav"),
        Fault("short-sum", "Head loss!I12", "=SUM(I7:I11)"),
        Fault("text-number", "Head loss!I7", "0,21", "Head loss!I12"),
        Fault("empty-cell", "Head loss!B17", "=Data!B4+B16+D12+I12"),
        Fault("error", "Head loss!B18", "=Data!B5*grav*Flow*B17/eta/1000"),
        Fault("hidden-cells", "Head loss!H6", HIDE_COLUMN),
        Fault("two-values", "Head loss!G3", "=Flow/(3.14*G2^2/4)"),
    ],
    {"Flow": "Data!$B$3", "grav": "Data!$B$6"},
)

SEWER = Sketch(
    "storm-sewer",
    {
        "Kanalizimi": """
1|Kanalizimi i ujërave të shiut, rruga kryesore|<|<|<|<|<|<
2|Intensiteti i shiut|165|l/s/ha||Koeficienti i Manningut|0.013
4|Puseta|Sipërfaqja (ha)|Koef. i rrjedhjes|Q (l/s)|Q e mbledhur (l/s)|D (mm)|Pjerrësia|Q plot (l/s)|Mbushja|Gjendja
5|P1|0.42|0.7|=B5*C5*$B$2|=D5|300|0.008|=1000/$F$2*PI()*(F5/1000)^2/4*(F5/4000)^(2/3)*SQRT(G5)|=E5/H5|=IF(I5<=0.9,"Në rregull","Rrit D")
6|P2|0.35|0.7|"|=E5+D6|400|0.006|"|"|"
7|P3|0.51|0.55|"|"|400|0.007|"|"|"
8|P4|0.28|0.9|"|"|500|0.005|"|"|"
10|P5|0.6|0.55|"|=E8+D10|500|0.006|"|"|"
11|P6|0.33|0.7|"|=E10+D11|600|0.004|"|"|"
12|P7|0.45|0.7|"|"|600|0.004|"|"|"
13|P8|0.2|0.9|"|"|600|0.005|"|"|"
14|Shuma|=SUM(B5:B13)||=SUM(D5:D13)
16|Mbushja maksimale|=MAX(I5:I13)
17|Koeficienti mesatar|=SUMPRODUCT(B5:B13,C5:C13)/B14
18|Prurja në shkarkim|=B14*B17*165|l/s
"""
    },
    [
        Fault("stored-value", "Kanalizimi!I7", 0.5),
        Fault("typed-number", "Kanalizimi!H11", 420),
        Fault("broken-pattern", "Kanalizimi!J7", '=IF(I7<=1.9,"Në rregull","Rrit D")'),
        Fault("short-sum", "Kanalizimi!B16", "=MAX(I5:I12)"),
        Fault("text-number", "Kanalizimi!B7", "0,51", "Kanalizimi!B14, Kanalizimi!D7"),
        Fault("empty-cell", "Kanalizimi!E10", "=E9+D10"),
        Fault("error", "Kanalizimi!G12", -0.004, "Kanalizimi!H12"),
        Fault("hidden-cells", "Kanalizimi!A6", HIDE_ROW),
        Fault("two-values", "Kanalizimi!B18", "=B14*B17*150"),
    ],
)

QUANTITIES = Sketch(
    "quantities",
    {
        "Preventivi": """
1|PREVENTIV PUNIMESH|<|<|<|<|<
3|Nr|Përshkrimi|Njësia|Sasia|Çmimi|Vlera
4|A|Punime dheu|<|<|<|<
5|1|Gërmim|m3|=Volumet!E9|650|=D5*E5
6|2|Shtrat rëre|m3|=Volumet!F9|1800|"
7|3|Mbushje|m3|=D5-D6-Volumet!G9|420|"
8|4|Transport|m3|=D5-D7|300|"
9||Shuma A||||=SUM(F5:F8)
11|B|Tubacione|<|<|<|<
12|1|Tub PE 160|m|=Volumet!B4+Volumet!B5|2100|=D12*E12
13|2|Tub PE 110|m|=SUM(Volumet!B6:B8)|1150|"
14|3|Saraçineska|copë|6|24000|=D14*E14
15|4|Ajrues|copë|3|18500|"
16|5|Prova hidraulike|shumë fikse|||85000
17||Shuma B||||=SUM(F12:F16)
19|C|Puseta|<|<|<|<
20|1|Beton|m3|14|11500|=D20*E20
21|2|Hekur|ton|1.1|118000|"
22|3|Kapakë|copë|9|16000|"
23|4|Kallëpe|m2|96|900|"
24||Shuma C||||=SUM(F20:F23)
26||Shuma A+B+C||||=F9+F17+F24
27||Fondi rezervë||0.05||=F26*D27
28||TVSH||0.2||=(F26+F27)*D28
29||TOTALI||||=SUM(F26:F28)
""",
        "Volumet": """
1|Trashësia e rërës (m)|0.1
2|Segmenti|Gjatësia|Gjerësia|Thellësia|Gërmimi|Rëra|Tubi|Diametri
3||m|m|m|m3|m3|m3|m
4|S1|420|0.8|1.3|=B4*C4*D4|=B4*C4*$B$1|=B4*PI()*H4^2/4|0.16
5|S2|365|0.8|1.4|"|"|"|0.16
6|S3|610|0.7|1.2|"|"|"|0.11
7|S4|280|0.7|1.2|"|"|"|0.11
8|S5|515|0.7|1.5|"|"|"|0.11
9|Shuma|=SUM(B4:B8)|||=SUM(E4:E8)|>|>
""",
    },
    [
        Fault("stored-value", "Preventivi!F29", 7500000),
        Fault("typed-number", "Preventivi!F21", 110000),
        Fault("broken-pattern", "Preventivi!F8", "=D8*E7"),
        Fault("short-sum", "Preventivi!F26", "=F9+F17"),
        Fault("text-number", "Preventivi!F16", "85 000", "Preventivi!F17"),
        Fault("empty-cell", "Preventivi!F27", "=F26*E27"),
        Fault("circle", "Preventivi!F27", "=F29*D27", "Preventivi!F28, Preventivi!F29"),
        Fault("hidden-cells", "Preventivi!A22", HIDE_ROW),
        Fault("two-values", "Volumet!G6", "=B6*3.14*H6^2/4"),
    ],
)
