"""Surveys and bills of quantities."""

from .sketch import HIDE_ROW, Fault, Sketch

VILLAGE_BILL = Sketch(
    "village-bill",
    {
        "Preventivi": """
1|PREVENTIV - Ujësjellësi i fshatit|<|<|<|<|<|<
3|Nr|Nr. An.|Përshkrimi|Njësia|Sasia|Çmimi|Vlera
4|I||PUNIME DHEU
5|1|'3.89|Gërmim dheu me ekskavator|m3|=Volumet!F12*0.8|310|=E5*F5
6|2|'3.1|Gërmim me krah|m3|=Volumet!F12*0.2|1150|"
7|3|'2.262|Shtresë rëre|m3|=Volumet!G12|1900|"
8|4|'2.26|Mbushje|m3|=E5+E6-E7|240|"
9|5|'2.37|Transport deri 5 km|m3|=E7*1.2|380|"
10|||Shuma I||||=SUM(G5:G9)
12|II||TUBACIONE
13|6|an|Tub PE De110|ml|=Volumet!B4+Volumet!B5|1280|=E13*F13
14|7|an|Tub PE De90|ml|=SUM(Volumet!B6:B8)|860|"
15|8|an|Tub PE De63|ml|=SUM(Volumet!B9:B11)|430|"
16|9|an|Shirit sinjalizues|ml|=SUM(E13:E15)|25|"
17|10|an|Saraçineska DN100|copë|4|28500|"
18|11|an|Ajrues DN50|copë|3|19000|"
19|12|an|Rakorderi 8%|%|||=SUM(G13:G15)*0.08
20|||Shuma II||||=SUM(G13:G19)
22|III||PUSETA
23|13|'2.117|Beton C20/25|m3|=6*(1.6*1.6-1.2*1.2)*1.5|11200|=E23*F23
24|14|'2.166|Hekur betoni|ton|=E23*0.08|128000|"
25|15|an|Kapak gize|copë|6|14500|"
26|16|'2.283|Kallëpe|m2|=6*4*(1.6+1.2)*1.5|950|"
27|17|an|Prova hidraulike|shumë|||60000
28|||Shuma III||||=SUM(G23:G27)
30|||SHUMA I+II+III||||=G10+G20+G28
31|||Fondi rezervë|%|5||=G30*E31/100
32|||Shuma||||=G30+G31
33|||TVSH|%|20||=G32*E33/100
34|||TOTALI||||=G32+G33
35|||Në euro||||=G34/103.5
""",
        "Volumet": """
2|Segmenti|L|b|h|Rërë|Gërmim|Rërë
3||m|m|m|m|m3|m3
4|P1-P2|420|0.7|1.1|0.3|=B4*C4*D4|=B4*C4*E4
5|P2-P3|365|0.7|1.1|0.3|"|"
6|P3-P4|280|0.6|1.1|0.3|"|"
7|P4-P5|190|0.6|1.1|0.3|"|"
8|P5-P6|515|0.6|1.1|0.3|"|"
9|P6-P7|240|0.6|1.1|0.3|"|"
10|P7-P8|160|0.6|1.1|0.3|"|"
11|P8-P9|310|0.6|1.1|0.3|"|"
12|Gjithsej|=SUM(B4:B11)||||=SUM(F4:F11)|>
""",
    },
    [
        Fault("typed-number", "Preventivi!G15", 352000),
        Fault("broken-pattern", "Preventivi!G7", "=E7*F6"),
        Fault("short-sum", "Preventivi!G30", "=G10+G20"),
        Fault("short-sum", "Preventivi!G28", "=SUM(G23:G26)"),
        Fault("empty-cell", "Preventivi!F17", None),
        Fault("hidden-cells", "Preventivi!A24", HIDE_ROW),
        Fault("stored-value", "Preventivi!G14", 8.7251e05),
        Fault("text-number", "Volumet!B7", "190"),
        Fault("broken-pattern", "Volumet!F9", "=B9*C9+D9"),
    ],
)

EARTHWORKS = Sketch(
    "earthworks",
    {
        "Road": """
1|Access road, earthworks
2|Bulking|1.25||Compaction|0.9
4|Section|Chainage|Dist.|Area m2|<|Volume m3|<|Topsoil|Mass haul
5||||Cut|Fill|Cut|Fill|m3|m3
6|P1|0||2|||||0
7|P2|25|=B7-B6|3.7||=(D6+D7)/2*C7|=(E6+E7)/2*C7|=C7*6.5*0.2|=I6+F7*$E$2-G7
8|P3|50|"|5.4||"|"|"|"
9|P4|82|"|7.1|1.9|"|"|"|"
10|P5|100|"|8.8|4.2|"|"|"|"
11|P6|125|"||6.5|"|"|"|"
12|P7|150|"||2.8|"|"|"|"
13|P8|175|"||5.1|"|"|"|"
14|P9|207|"|6.6|1.4|"|"|"|"
15|P10|225|"|8.3||"|"|"|"
16|P11|250|"|10||"|"|"|"
17|P12|275|"|2.7||"|"|"|"
18|P13|300|"|4.4|4.6|"|"|"|"
19|P14|332|"|6.1|6.9|"|"|"|"
20|Sheet 1 total||=SUM(C7:C19)|||=SUM(F7:F19)|>|>
21|P15|350|=B21-B19||3.2|=(D19+D21)/2*C21|=(E19+E21)/2*C21|=C21*6.5*0.2|=I19+F21*$E$2-G21
22|P16|375|=B22-B21||5.5|=(D21+D22)/2*C22|=(E21+E22)/2*C22|"|=I21+F22*$E$2-G22
23|P17|400|"||1.8|"|"|"|"
24|P18|425|"|3.9|4.1|"|"|"|"
25|P19|457|"|5.6||"|"|"|"
26|P20|475|"|7.3||"|"|"|"
27|P21|500|"|9||"|"|"|"
28|P22|525|"|10.7|1.3|"|"|"|"
29|P23|550|"|3.4|3.6|"|"|"|"
30|P24|582|"||5.9|"|"|"|"
31|P25|600|"||2.2|"|"|"|"
32|P26|625|"||4.5|"|"|"|"
33|Sheet 2 total||=SUM(C21:C32)|||=SUM(F21:F32)|>|>
34|TOTAL||=C20+C33|||=F20+F33|>|>
36|Item||Quantity|Rate|Amount
37|Cut, soil 70 %||=F34*0.7|3.2|=C37*D37
38|Cut, rock 30 %||=F34*0.3|11.5|"
39|Fill||=G34|4.1|"
40|Topsoil||=H34|2|"
41|To tip||=I32/E2*B2|2.6|"
42|Culverts, lump sum||||7500
43|Total||||=SUM(E37:E42)
44|per km||||=E43/(B32/1000)
""",
    },
    [
        Fault("broken-pattern", "Road!G12", "=(E11+E12)*C12"),
        Fault("broken-pattern", "Road!F27", "=(D26+E27)/2*C27"),
        Fault("typed-number", "Road!F15", 140),
        Fault("short-sum", "Road!G33", "=SUM(G22:G32)"),
        Fault("short-sum", "Road!E43", "=SUM(E37:E41)"),
        Fault("text-number", "Road!E42", "7500"),
        Fault("empty-cell", "Road!D39", None),
        Fault("hidden-cells", "Road!A25", HIDE_ROW),
    ],
)

BAR_SCHEDULE = Sketch(
    "bar-schedule",
    {
        "Hekuri": """
1|Specifikimi i hekurit - depo 200 m3
3|Poz|Ø|a|b|c|Gjatësia|Copë|Gjatësia totale sipas Ø|<|<|<|Pesha
4||mm|cm|cm|cm|m||8|10|12|16|kg
5|Themeli
6|1|16|482|||=(C6+D6+E6)/100|=ROUNDUP(760/15,0)+1|=IF($B6=H$4,$F6*$G6,"")|>|>|>|=F6*G6*B6^2*0.00617
7|2|16|519|25||"|=ROUNDUP(770/15,0)+1|"|"|"|"|"
8|3|12|556|30|30|"|=ROUNDUP(780/15,0)+1|"|"|"|"|"
9|4|12|593|||"|=ROUNDUP(790/15,0)+1|"|"|"|"|"
10|5|8|630|25||"|50|"|"|"|"|"
11|||||||||||Shuma|=SUM(L6:L10)
12|Muret
13|8|12|741|25||"|=ROUNDUP(830/15,0)+1|"|"|"|"|=F13*G13*B13^2*0.00617
14|9|12|278|30|30|"|=ROUNDUP(840/15,0)+1|"|"|"|"|"
15|10|10|315|||"|=ROUNDUP(850/20,0)+1|"|"|"|"|"
16|11|10|352|25||"|=ROUNDUP(860/20,0)+1|"|"|"|"|"
17|12|16|389|30|30|"|=ROUNDUP(870/15,0)+1|"|"|"|"|"
18|13|8|426|||"|58|"|"|"|"|"
19|14|8|463|25||"|59|"|"|"|"|"
20|||||||||||Shuma|=SUM(L13:L19)
21|Soleta
22|17|12|574|25||"|=ROUNDUP(920/15,0)+1|"|"|"|"|=F22*G22*B22^2*0.00617
23|18|12|611|30|30|"|=ROUNDUP(930/15,0)+1|"|"|"|"|"
24|19|10|648|||"|=ROUNDUP(940/20,0)+1|"|"|"|"|"
25|20|8|685|25||"|65|"|"|"|"|"
26|||||||||||Shuma|=SUM(L22:L25)
28|||||Gjatësia m|||=SUM(H6:H25)|>|>|>|=L11+L20+L26
29|||||kg/m|||0.395|0.617|0.888|1.58
30|||||Pesha kg|||=H28*H29|>|>|>|=SUM(H30:K30)
31|||||Shufra 12 m|||=ROUNDUP(H28*1.05/12,0)|>|>|>
33|||||Deri Ø10|||=(H30+I30)/1000|ton
34|||||Mbi Ø10|||=(J30+K30)/1000|ton
35|||||Betoni|||=8.6*8.6*0.35+4*8*3.5*0.3+8.3*8.3*0.2|m3
36|||||kg/m3|||=L30/H35
""",
    },
    [
        Fault("broken-pattern", "Hekuri!F15", "=(C15+D15+E15)/1000"),
        Fault("broken-pattern", "Hekuri!L17", "=F17*G17*B17*0.00617"),
        Fault("typed-number", "Hekuri!L8", 240),
        Fault("short-sum", "Hekuri!L20", "=SUM(L13:L18)"),
        Fault("short-sum", "Hekuri!L28", "=L11+L20"),
        Fault("short-sum", "Hekuri!J28", "=SUM(J6:J19)"),
        Fault("empty-cell", "Hekuri!G10", None),
        Fault("hidden-cells", "Hekuri!A23", HIDE_ROW),
    ],
)

PAYMENT_CERTIFICATE = Sketch(
    "payment-certificate",
    {
        "Situacioni 3": """
1|Situacioni nr. 3
2|Nr|Zëri|Njësia|Çmimi|Kontrata|<|Deri tani|<|Ky muaj|<|Progresiv|%
3|||||Sasia|Vlera|Sasia|Vlera|Sasia|Vlera|Vlera
4|1|Kantieri|ml|720|168|=E4*$D4|64|=G4*$D4||=I4*$D4|=H4+J4|=K4/F4
5|2|Gërmim|m3|850|185|"|65|"|=5+10.5|"|"|"
6|3|Rërë|ml|980|202|"|66|"|20|"|"|"
7|4|Tub 110|m3|1110|219|"|67|"|=7+14.5|"|"|"
8|5|Tub 90|ml|1240|236|"|68|"|=8+16.5|"|"|"
9|6|Mbushje|m3|1370|253|"|69|"|20|"|"|"
10|7|Beton|ml|1500|270|"|70|"|=10+20.5|"|"|"
11|8|Hekur|m3|1630|287|"|71|"|=11+22.5|"|"|"
12|9|Asfalt|ml|1760|304|"|72|"|20|"|"|"
13|10|Puseta|m3|1890|321|"||"|=13+26.5|"|"|"
14|11|Matësa|ml|2020|338|"||"|=14+28.5|"|"|"
15|12|Gjelbërim|m3|2150|355|"||"||"|"|"
16||Punë shtesë||||||||185000|"
17||Shuma||||=SUM(F4:F16)||=SUM(H4:H16)||=SUM(J4:J16)|>|"
18||Zbritje 3 %||||=-F17*0.03||=-H17*0.03||=-J17*0.03|>
19||Garanci 5 %||||||=-H17*0.05||=-J17*0.05|>
20||Paradhënie||||||=-H17*0.1||=-J17*0.1|>
21||Neto||||=SUM(F17:F20)||=SUM(H17:H20)||=SUM(J17:J20)|>
22||TVSH||||=F21*0.2||=H21*0.2||=J21*0.2|>
23||Për pagesë||||=F21+F22||=H21+H22||=J21+J22|>
""",
    },
    [
        Fault("short-sum", "Situacioni 3!J17", "=SUM(J4:J15)"),
        Fault("broken-pattern", "Situacioni 3!K9", "=H9+I9"),
        Fault("broken-pattern", "Situacioni 3!H22", "=H17*0.2"),
    ],
)

LEVELLING = Sketch(
    "levelling",
    {
        "Levels": """
1|Point|BS|IS|FS|HI|RL|Chainage|Invert|Depth
2|BM1|1.425|||=F2+B2|102.35
3|1||1.1|||=$E$2-C3|0|100.4|=F3-H3
4|2||1.8|||"|20|=H3-(G4-G3)*0.005|"
5|3||1.5|||"|40|"|"
6|4||1.2|||"|60|"|"
7|5||1.9|||"|80|"|"
8|TP8|1.2||1.9|"|=$E$2-D8|100|"|"
9|7||1.3|||=$E$8-C9|120|"|"
10|8||1|||"|140|"|"
11|9||1.7|||"|160|"|"
12|10||1.4|||"|180|=H11-(G12-G11)*0.008|"
13|11||1.1|||"|200|"|"
14|TP14|1.2||2.2|"|=$E$8-D14|220|"|"
15|13||1.5|||=$E$14-C15|240|"|"
16|14||1.2|||"|260|"|"
17|15||1.9|||"|280|"|"
18|16||1.6|||"|300|"|"
19|17||1.3|||"|320|"|"
20|18||1|||"|340|"|"
21|TP21|||2.55||=$E$14-D21|360|"|"
22|Sum|=SUM(B2:B21)||=SUM(D2:D21)
23|Check|=B22-D22||||=F21-F2
24|Mean depth||||||||=AVERAGE(I3:I21)
""",
    },
    [
        Fault("broken-pattern", "Levels!F11", "=$E$2-C11"),
        Fault("broken-pattern", "Levels!I17", "=F17-H16"),
        Fault("typed-number", "Levels!H6", 100.2),
    ],
)
