"""Hydropower, heating and structures."""

from .sketch import HIDE_COLUMN, HIDE_ROW, Fault, Sketch

HYDRO = Sketch(
    "monthly-energy",
    {
        "Energjia": """
1|HEC - prodhimi vjetor|<|<|<
3|Rënia bruto|Hb|86|m
4|Prurja e projektit|Qp|2.4|m3/s
5|Prurja ekologjike|Qe|0.18|m3/s
6|Rendimenti|η|0.86
7|Koeficienti i humbjeve|k|0.72|s2/m5
9|Muaji||Jan|Shk|Mar|Pri|Maj|Qer|Kor|Gus|Sht|Tet|Nën|Dhj|Viti
10|Ditë|d|31|28|31|30|31|30|31|31|30|31|30|31|=SUM(C10:N10)
11|Prurja e lumit|m3/s|2.6|2.9|3.4|3.9|3.1|1.6|0.8|0.5|0.7|1.3|2.2|2.7|=AVERAGE(C11:N11)
12|Prurja në turbinë|m3/s|=MIN(C11-$C$5,$C$4)|>|>|>|>|>|>|>|>|>|>|>|=AVERAGE(C12:N12)
13|Rënia neto|m|=$C$3-$C$7*C12^2|>|>|>|>|>|>|>|>|>|>|>
15|Fuqia|kW|=9.81*C12*C13*$C$6|>|>|>|>|>|>|>|>|>|>|>|=MAX(C15:N15)
16|Energjia|MWh|=C15*24*C10/1000|>|>|>|>|>|>|>|>|>|>|>|=SUM(C16:N16)
18|Fuqia e instaluar|P|=9.81*C4*(C3-C7*C4^2)*C6|kW
19|Energjia e verës|Ev|=SUM(H16:J16)|MWh
20|Orët e punës|T|=O16*1000/C18|h
21|Çmimi|c|72|EUR/MWh
22|Të ardhurat|R|=O16*C21|EUR
"""
    },
    [
        Fault("stored-value", "Energjia!O16", 11250),
        Fault("typed-number", "Energjia!J12", 0.6),
        Fault("broken-pattern", "Energjia!N15", "=9.81*N12*$C$3*$C$6"),
        Fault("short-sum", "Energjia!O16", "=SUM(C16:M16)"),
        Fault("text-number", "Energjia!F11", "3.9", "Energjia!O11"),
        Fault("empty-cell", "Energjia!D12", "=MIN(D11-$C$8,$C$4)"),
        Fault("error", "Energjia!C20", "=O16*1000/C17"),
        Fault("hidden-cells", "Energjia!A13", HIDE_ROW),
        Fault("two-values", "Energjia!C18", "=9.8*C4*(C3-C7*C4^2)*C6"),
    ],
)

_FLOOR = """
1|{floor}|<|<|<
2|Inside temperature|{inside}|°C
4|Element|Type|Area|U|Loss
5|||m²|W/m²K|W
6|North wall|wall|{area}|=VLOOKUP(B6,Basis!$A$7:$B$10,2,FALSE)|=C6*D6*($B$2-Basis!$B$2)
7|South wall|wall|38|"|"
8|Windows|window|{glass}|"|"
9|Doors|door|4.2|"|"
10|Slab|slab|120|"|=C10*D10*($B$2-Basis!$B$3)
11|Transmission||=SUM(C6:C10)||=SUM(E6:E10)
13|Volume|{volume}|m³
14|Air changes|0.5|1/h
15|Ventilation|=0.34*B13*B14*(B2-Basis!B2)|W
16|Heat load|=E11+B15|W
"""

HEATING = Sketch(
    "heat-load",
    {
        "Basis": """
1|School, heat load
2|Outside temperature|-12|°C
3|Ground temperature|6|°C
4|Specific heat of water|4.19|kJ/kgK
6|Type|U (W/m²K)
7|wall|0.35
8|window|1.4
9|door|2
10|slab|0.45
""",
        "Block A": _FLOOR.format(floor="Classrooms", inside=20, area=46, glass=28, volume=410),
        "Block B": _FLOOR.format(floor="Gym", inside=16, area=72, glass=19, volume=820),
        "Boiler": """
2|Circuit|Load (kW)|Supply (°C)|Return (°C)|Flow (kg/s)
3|Block A|='Block A'!B16/1000|70|50|=B3/(Basis!$B$4*(C3-D3))
4|Block B|='Block B'!B16/1000|70|50|"
5|Hot water|12|70|40|"
6|Air heater|8.5|70|45|"
7|Total|=SUM(B3:B6)|||=SUM(E3:E6)
9|Boiler required (kW)|=B7*1.15
10|Boiler chosen (kW)|45
11|Boiler flow (kg/s)|=B10/(4.19*20)
12|Verdict|=IF(B10>=B9,"OK","NOT OK")
""",
    },
    [
        Fault("stored-value", "Block B!B15", 3000),
        Fault("typed-number", "Block A!D8", 1.1),
        Fault("broken-pattern", "Block B!E7", "=C7*D7*($B$2+Basis!$B$2)"),
        Fault("short-sum", "Block A!E11", "=SUM(E6:E9)"),
        Fault("text-number", "Boiler!B6", "8.5", "Boiler!B7"),
        Fault("empty-cell", "Block B!B15", "=0.34*B13*B14*(B2-Basis!C1)"),
        Fault("error", "Block A!B9", "doors", "Block A!D9"),
        Fault("hidden-cells", "Boiler!A5", HIDE_ROW),
        Fault("two-values", "Boiler!B11", "=B10/(4.2*20)"),
    ],
)

PENSTOCK = Sketch(
    "penstock",
    {
        "Penstock": """
1||Penstock wall thickness and weight|<|<|<|<
3||Headwater level|HWL|642|m
4||Surge allowance|s|0.25|-
5||Allowable stress|σ|140|MPa
6||Weld factor|φ|0.9|-
7||Corrosion allowance|c|2|mm
8||Density of steel|ρs|7850|kg/m³
9||Density of water|ρw|1000|kg/m³
11||Section|Level|Length|D|Pressure|t required|t adopted|Mass|Check
12|||m|m|mm|MPa|mm|mm|t
13||1|625|60|1200|=$D$9*9.81*($D$3-C13)*(1+$D$4)/10^6|=F13*E13/(2*$D$5*$D$6)+$D$7|8|=PI()*E13/1000*H13/1000*D13*$D$8/1000|=IF(H13>=G13,"ok","thin")
14||2|590|85|1200|"|"|8|"|"
15||3|548|92|1100|"|"|8|"|"
16||4|511|74|1100|"|"|10|"|"
17||5|480|66|1000|"|"|12|"|"
18||6|462|31|1000|"|"|12|"|"
19||Total||=SUM(D13:D18)|||||=SUM(I13:I18)
21||Stiffeners and supports||=0.12*I19|t
22||Steel to order||=ROUNDUP(I19+D21,0)|t
23||Test pressure||=1.5*MAX(F13:F18)|MPa
24||Mass of the bifurcation||=0.46*7850/1000|t
25||Static pressure at the valve||=D9*9.81*(D3-C18)/10^6|MPa
"""
    },
    [
        Fault("stored-value", "Penstock!G17", 8.2),
        Fault("typed-number", "Penstock!G18", 10),
        Fault("broken-pattern", "Penstock!F13", "=$D$9*9.81*($D$3-C13)/10^6"),
        Fault("short-sum", "Penstock!D23", "=1.5*MAX(F13:F17)"),
        Fault("text-number", "Penstock!D15", "92", "Penstock!D19"),
        Fault("empty-cell", "Penstock!G16", "=F16*E16/(2*$D$5*$D$6)+D10"),
        Fault("circle", "Penstock!D21", "=0.12*D22", "Penstock!D22"),
        Fault("hidden-cells", "Penstock!A7", HIDE_ROW),
        Fault("two-values", "Penstock!D24", "=0.46*7800/1000"),
    ],
)

WEIR = Sketch(
    "weir-stability",
    {
        "Stability": """
1|Weir, stability per metre|<|<|<|<
2|Unit weight of concrete|24|kN/m3||Friction coefficient|0.65
3|Unit weight of water|9.81|kN/m3||Base width|6.5|m
4|Water depth|4.2|m
6|Vertical loads|<|<|<|<|<
7|Part|b [m]|h [m]|Shape|W [kN]|Arm [m]|M [kNm]
8|Crest|1.5|4|1|=B8*C8*D8*$B$2|5.75|=E8*F8
9|Back slope|4|4|0.5|"|3.67|"
10|Footing|6.5|1|1|"|3.25|"
11|Key|0.8|1.2|1|"|6.1|"
12|Uplift|=F3|=B4|0.5|=-B12*C12*D12*B3|=2/3*F3|"
13|Sum||||=SUM(E8:E12)||=SUM(G8:G12)
15|Horizontal loads|<|<|<|<|<
16|Water||||=0.5*B3*B4^2|=B4/3|=E16*F16
17|Silt||||=0.5*8*0.33*1.5^2|0.5|"
18|Ice||||15|=B4-0.3|"
19|Earthquake||||=0.1*SUM(E8:E11)|1.9|"
20|Sum||||=SUM(E16:E19)||=SUM(G16:G19)
22||Factor|Minimum
23|Sliding|=F2*E13/E20|1.5|=IF(B23>=C23,"OK","FAIL")
24|Overturning|=G13/G20|2|"
26|Water pressure at the heel|=9.81*B4|kPa
"""
    },
    [
        Fault("stored-value", "Stability!B23", 1.62),
        Fault("typed-number", "Stability!G10", 560),
        Fault("broken-pattern", "Stability!E9", "=B9*C9*$B$2"),
        Fault("short-sum", "Stability!G20", "=SUM(G16:G18)"),
        Fault("text-number", "Stability!E18", "15", "Stability!E20"),
        Fault("empty-cell", "Stability!F18", "=B5-0.3"),
        Fault("error", "Stability!B24", "=G13/G21"),
        Fault("hidden-cells", "Stability!D8", HIDE_COLUMN),
        Fault("two-values", "Stability!B26", "=10*B4"),
    ],
)

OPTIONS = Sketch(
    "diameter-options",
    {
        "Options": """
1|Economic diameter|<|<|<|<|<
2|Flow|0.12|m3/s||Tariff|0.11|EUR/kWh
3|Length|3400|m||Hours a year|5200|h
4|Viscosity|1.31e-6|m2/s||Discount rate|0.06
5|Roughness|0.0001|m||Efficiency|0.72
7||Unit|DN250|DN300|DN350|DN400
8|Bore|m|0.25|0.3|0.35|0.4
9|Velocity|m/s|=4*$B$2/(PI()*C8^2)|>|>|>
10|Reynolds number|-|=C9*C8/$B$4|>|>|>
11|Friction factor|-|=0.25/LOG10($B$5/(3.7*C8)+5.74/C10^0.9)^2|>|>|>
12|Head loss|m|=C11*$B$3/C8*C9^2/19.62|>|>|>
13|Energy cost|EUR/a|=9.81*$B$2*C12/$F$5*$F$3*$F$2|>|>|>
15|Price|EUR/m|118|149|186|228
16|Pipe|EUR|=C15*$B$3|>|>|>
17|Valves|EUR|14000|18500|24000|31000
18|Energy, 30 years|EUR|=-PV($F$4,30,C13)|>|>|>
19|Total|EUR|=SUM(C16:C18)|>|>|>
21|Lowest cost|=MIN(C19:F19)|EUR
22|Best size|=INDEX(C7:F7,MATCH(B21,C19:F19,0))
23|Reynolds number in the bypass|=1.2*0.15/0.00000131
""",
        "Cash flow": """
1|Year|Saving (EUR)|Upkeep (EUR)|Net (EUR)|Discounted (EUR)|Cumulative (EUR)
2|0|||=Options!D16-Options!E16|=D2/(1+Options!$F$4)^A2|=E2
3|=A2+1|=Options!$D$13-Options!$E$13|400|=B3-C3|"|=F2+E3
4|"|=B3*1.02|400|"|"|"
5|"|"|400|"|"|"
6|"|"|2500|"|"|"
7|"|"|400|"|"|"
8|"|"|400|"|"|"
10|Present value||||=SUM(E2:E8)
""",
    },
    [
        Fault("stored-value", "Options!E18", 150000),
        Fault("typed-number", "Options!D11", 0.02),
        Fault("broken-pattern", "Options!E11", "=0.25/LN($B$5/(3.7*E8)+5.74/E10^0.9)^2"),
        Fault("short-sum", "Options!F19", "=SUM(F16:F17)"),
        Fault("text-number", "Options!D17", "18,500", "Options!D19"),
        Fault("empty-cell", "Cash flow!E5", "=D5/(1+Options!F7)^A5"),
        Fault("error", "Options!B22", "=INDEX(C7:F7,MATCH(B21,C18:F18,0))"),
        Fault("hidden-cells", "Options!A17", HIDE_ROW),
        Fault("two-values", "Options!B23", "=1.2*0.15/0.000001"),
    ],
)
