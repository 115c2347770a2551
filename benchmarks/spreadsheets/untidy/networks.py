"""Networks and their losses."""

from .sketch import Fault, Sketch

VILLAGE_NETWORK = Sketch(
    "village-network",
    {
        "Rrjeti": """
1|Rrjeti shpërndarës
2|Prurja max orare|9.6|l/s||Kuota e depos|284|m
3|Prurja specifike|=B2/C24|l/s/m||C|135
5|Nga|Te|L|q rruge|q tranzit|Q llog.|D|v|hf|Piezo|Terreni|Presioni
6|D|1|152|0|=D7+E7|=E6+0.5*D6|110|=F6*1273/G6^2|=10.67*C6*(F6/1000/$F$3)^1.852/(G6/1000)^4.87|=F2-I6|244|=J6-K6
7|1|2|189|=C7*$B$3|=D8+E8+D13+E13|"|110|"|"|=J6-I7|241|"
8|2|3|226|"|=D9+E9|"|110|"|"|"|238|"
9|3|4|103|"|=D10+E10+D17+E17|"|63|"|"|"|260|"
10|4|5|140|"|=D11+E11|"|63|"|"|"|257|"
11|5|6|177|"|"|"|63|"|"|"|254|"
12|6|7|214|"|0|"|63|"|"|"|251|"
13|2|8|91|"|"|"|63|"|"|=J7-I13|248|"
14|8|9|128|"|=D15+E15+D21+E21|"|63|"|"|=J13-I14|245|"
15|9|10|165|"|=D16+E16|"|63|"|"|"|242|"
16|10|11|202|"|0|"|63|"|"|"|239|"
17|4|12|239|"|"|"|63|"|"|=J9-I17|261|"
18|12|13|116|"|"|"|63|"|"|=J17-I18|258|"
19|13|14|153|"|"|"|63|"|"|"|255|"
20|14|15|190|"|0|"|63|"|"|"|252|"
21|9|16|227|"|"|"|63|"|"|=J14-I21|249|"
22|16|17|104|"|"|"|63|"|"|=J21-I22|246|"
23|17|18|141|"|0|"|63|"|"|"|243|"
24|Shuma||=SUM(C7:C23)|=SUM(D6:D23)||||=MAX(H6:H23)||||=MIN(L6:L23)
25|Me linjën e depos||=C24+C6
""",
    },
    [
        Fault("broken-pattern", "Rrjeti!F15", "=E15+0.5*D14"),
        Fault("typed-number", "Rrjeti!I19", 0.05),
        Fault("short-sum", "Rrjeti!D24", "=SUM(D6:D22)"),
        Fault("empty-cell", "Rrjeti!K10", None),
    ],
)

DISTRICT_HEAT = Sketch(
    "district-heat",
    {
        "Loads": """
1|Building|m2|W/m2|Heating kW|Flats|Hot water kW|Total kW|Flow m3/h|MWh|Price EUR
2|Block A|2420|90|=B2*C2/1000|22|=1.19*E2+18.8*SQRT(E2)|=D2+F2|=G2*0.86/($B$18-$B$19)|=D2*$B$20/1000+E2*2.5|=4000+G2*28
3|Block B|2730|70|"|23|"|"|"|"|"
4|Block C|3040|80|"|24|"|"|"|"|"
5|School|3350|90|"||"|"|"|"|"
6|Block D|3660|70|"|26|"|"|"|"|"
7|Hospital|3970|80|"||160|"|"|"|"
8|Block E|4280|90|"|28|"|"|"|"|"
9|Block F|4590|70|"|29|"|"|"|"|"
10|Shops|4900|80|"||"|"|"|"|"
11|Block G|5210|90|"|31|"|"|"|"|"
12|Town hall|5520|70|"||"|"|"|"|"
13|Block H|5830|80|"|33|"|"|"|"|"
14|Sum|=SUM(B2:B13)|=D14/B14*1000|=SUM(D2:D13)|>|>|>|>|>|>
15|Coincident|||=D14*0.9||=1.19*E14+18.8*SQRT(E14)+F7|=D15+F15|=G15*0.86/($B$18-$B$19)
16|With losses||||||=G15*1.06|"|=I14*1.11
18|Supply|95|°C
19|Return|60|°C
20|Full-load hours|1750|h
21|Design outside|-12|°C
22|Boilers|3
23|Each|=G16/(B22-1)*0.7|kW
""",
    },
    [
        Fault("broken-pattern", "Loads!G9", "=D9+E9"),
        Fault("broken-pattern", "Loads!H4", "=G4*0.86/(B20-B21)"),
        Fault("short-sum", "Loads!G14", "=SUM(G2:G12)"),
        Fault("text-number", "Loads!B6", "3660"),
    ],
)

WATER_LOSSES = Sketch(
    "water-losses",
    {
        "Zona A": """
1|Lidhje|900
2|Gjatësia e rrjetit|14|km
3|Presioni mesatar|38|m
5|Muaji|Leximi|Prodhuar|Matur|Aforfe|Faturuar|Humbje|%|l/lidhje/ditë
6|Dhj|0
7|Jan|33700|=B7-B6|12470|2400|=D7+E7|=C7-F7|=G7/C7|=G7*1000/$B$1/30.4
8|Shk|62000|"|12680|2400|"|"|"|"
9|Mar|93900|"|12890|2400|"|"|"|"
10|Pri|125800|"|13100|2400|"|"|"|"
11|Maj|157700|"|13310|2400|"|"|"|"
12|Qer|186000|"|13520|2400|"|"|"|"
13|Kor|217900|"|13730|2400|"|"|"|"
14|Gus|249800|"|13940|2400|"|"|"|"
15|Sht|281700|"|14150|2400|"|"|"|"
16|Tet|310000|"|14360|2400|"|"|"|"
17|Nën|341900|"|14570|2400|"|"|"|"
18|Dhj|373800|"|14780|2400|"|"|"|"
19|Viti||=SUM(C7:C18)|>|>|>|>|"|=AVERAGE(I7:I18)
21|UARL|=(18*B2+0.8*B1)*B3*365/1000|m3
22|ILI|=G19*0.85/B21
""",
        "Zona B": """
1|Lidhje|1310
2|Gjatësia e rrjetit|17|km
3|Presioni mesatar|42|m
5|Muaji|Leximi|Prodhuar|Matur|Aforfe|Faturuar|Humbje|%|l/lidhje/ditë
6|Dhj|50000
7|Jan|83700|=B7-B6|12470|2400|=D7+E7|=C7-F7|=G7/C7|=G7*1000/$B$1/30.4
8|Shk|112000|"|12680|2400|"|"|"|"
9|Mar|143900|"|12890|2400|"|"|"|"
10|Pri|175800|"|13100|2400|"|"|"|"
11|Maj|207700|"|13310|2400|"|"|"|"
12|Qer|236000|"|13520|2400|"|"|"|"
13|Kor|267900|"|13730|2400|"|"|"|"
14|Gus|299800|"|13940|2400|"|"|"|"
15|Sht|331700|"|14150|2400|"|"|"|"
16|Tet|360000|"|14360|2400|"|"|"|"
17|Nën|391900|"|14570|2400|"|"|"|"
18|Dhj|423800|"|14780|2400|"|"|"|"
19|Viti||=SUM(C7:C18)|>|>|>|>|"|=AVERAGE(I7:I18)
21|UARL|=(18*B2+0.8*B1)*B3*365/1000|m3
22|ILI|=G19*0.85/B21
""",
        "Zona C": """
1|Lidhje|1720
2|Gjatësia e rrjetit|20|km
3|Presioni mesatar|46|m
5|Muaji|Leximi|Prodhuar|Matur|Aforfe|Faturuar|Humbje|%|l/lidhje/ditë
6|Dhj|100000
7|Jan|133700|=B7-B6|12470||=D7+E7|=C7-F7|=G7/C7|=G7*1000/$B$1/30.4
8|Shk|162000|"|12680||"|"|"|"
9|Mar|193900|"|12890||"|"|"|"
10|Pri|225800|"|13100||"|"|"|"
11|Maj|257700|"|13310||"|"|"|"
12|Qer|286000|"|13520||"|"|"|"
13|Kor|317900|"|13730||"|"|"|"
14|Gus|349800|"|13940||"|"|"|"
15|Sht|381700|"|14150||"|"|"|"
16|Tet|410000|"|14360||"|"|"|"
17|Nën|441900|"|14570||"|"|"|"
18|Dhj|473800|"|14780||"|"|"|"
19|Viti||=SUM(C7:C18)|>|>|>|>|"|=AVERAGE(I7:I18)
21|UARL|=(18*B2+0.8*B1)*B3*365/1000|m3
22|ILI|=G19*0.85/B21
""",
        "Gjithsej": """
1|Zona|Prodhuar|Faturuar|%
2|A|='Zona A'!C19|='Zona A'!F19|=1-C2/B2
3|B|='Zona B'!C19|='Zona B'!F19|"
4|C|='Zona C'!C19|='Zona C'!F19|"
5|Shuma|=SUM(B2:B4)|>|"
""",
    },
    [
        Fault("broken-pattern", "Zona B!G12", "=C12-D12"),
        Fault("typed-number", "Zona B!C15", 30000),
        Fault("broken-pattern", "Zona B!B22", "=F19*0.85/B21"),
    ],
)
