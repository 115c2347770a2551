"""Walls, beams, columns and slopes."""

from .sketch import HIDE_ROW, Fault, Sketch

RETAINING_WALL = Sketch(
    "retaining-wall",
    {
        "Muri": """
2||Mur mbajtës b/a, H = 4.5 m
3||Lartësia|H|4.5|m||Pesha e dheut|γ|19|kN/m3
4||Gjerësia e themelit|B|3|m||Këndi i fërkimit|φ|32|°
5||Trashësia e themelit|t|0.5|m||Betoni|γb|25|kN/m3
6||Thembra e përparme|a|0.7|m||Mbingarkesa|q|10|kPa
7||Trupi lart|b1|0.25|m||Sforcimi i lejuar|σ|200|kPa
8||Trupi poshtë|b2|0.45|m||Ka||=TAN(RADIANS(45-I4/2))^2
10||Pjesa||Forca|Krahu|Momenti
11||Trupi, drejtkëndësh|G1|=D7*(D3-D5)*I5|=D6+D8-D7/2|=D11*E11
12||Trupi, trekëndësh|G2|=0.5*(D8-D7)*(D3-D5)*I5|=D6+2/3*(D8-D7)|"
13||Themeli|G3|=D4*D5*I5|=D4/2|"
14||Dheu|G4|=(D4-D6-D8)*(D3-D5)*I3|=(D4+D6+D8)/2|"
15||Mbingarkesa|G5|=(D4-D6-D8)*I6|=E14|"
16||Shuma||=SUM(D11:D15)||=SUM(F11:F15)
17||Pa mbingarkesë||=SUM(D11:D14)||=SUM(F11:F14)
19||Shtytja e dheut|E1|=0.5*I8*I3*D3^2|=D3/3|=D19*E19
20||Shtytja nga q|E2|=I8*I6*D3|=D3/2|"
21||Shuma||=D19+D20||=F19+F20
23||Përmbysja||=F17/F21|'>|1.5|=IF(D23>F23,"OK","JO")
24||Rrëshqitja||=D17*TAN(RADIANS(I4))/D21|'>|1.3|"
25||Jashtëqendërsia||=D4/2-(F16-F21)/D16|'<|=D4/6|=IF(D25<F25,"OK","JO")
26||σ max||=D16/D4*(1+6*D25/D4)|'<|=I7|"
27||σ min||=D16/D4*(1-6*D25/D4)|'>|0|=IF(D27>F27,"OK","JO")
29||z|p|V|M|d|As|As min|As
30||0|=$I$8*($I$3*B30+$I$6)|0|0|=$D$7+($D$8-$D$7)*B30/($D$3-$D$5)-0.05|=1.35*E30/(0.9*F30*43.5)|=0.0015*F30*10000|=MAX(G30:H30)
31||=B30+0.5|"|=$I$8*($I$3*B31^2/2+$I$6*B31)|=$I$8*($I$3*B31^3/6+$I$6*B31^2/2)|"|"|"|"
32||"|"|"|"|"|"|"|"
33||"|"|"|"|"|"|"|"
34||"|"|"|"|"|"|"|"
35||"|"|"|"|"|"|"|"
36||"|"|"|"|"|"|"|"
37||"|"|"|"|"|"|"|"
38||"|"|"|"|"|"|"|"
40||Armatura|=MAX(I30:I38)|cm2/m|Ø14/15|=PI()*1.4^2/4*100/15|=IF(F40>=C40,"OK","JO")
""",
    },
    [
        Fault("typed-number", "Muri!F13", 52),
        Fault("broken-pattern", "Muri!E35", "=$I$8*($I$3*B35^3/3+$I$6*B35^2/2)"),
        Fault("short-sum", "Muri!D16", "=SUM(D12:D15)"),
        Fault("short-sum", "Muri!C40", "=MAX(I30:I37)"),
        Fault("empty-cell", "Muri!I6", None),
        Fault("two-values", "Muri!D13", "=D4*D5*24"),
        Fault("error", "Muri!F34", "=$D$7+($D$8-$D$7)*B34/($E$2-$F$2)-0.05"),
    ],
)

LOAD_TAKEDOWN = Sketch(
    "load-takedown",
    {
        "Loads": """
1|Floor build-up|t (m)|kN/m3|kN/m2
2|Tiles|0.01|22|=B2*C2
3|Screed|0.06|21|"
4|Insulation|||0.05
5|Slab|0.2|25|"
6|Plaster|0.015|18|"
7|Partitions|||1.2
8|gk|||=SUM(D2:D7)
9|qk|||2
10|Design|||=1.35*D8+1.5*D9
12|Roof build-up|t (m)|kN/m3|kN/m2
13|Gravel|0.05|18|=B13*C13
14|Membrane|||0.1
15|Falls|0.08|14|"
16|Slab|0.18|25|"
17|Plaster|0.015|18|"
18|gk|||=SUM(D13:D17)
19|snow|||=0.8*0.9
20|Design|||=1.35*D18+1.5*D19
""",
        "Column C1": """
1|Column C1
2|Bay|2.6|x|2.4|=B2*D2|m2
3|fcd|=0.85*30/1.5|MPa
5|Level|Height|b|h|Slab|Own weight|N storey|N|Ratio
6|Roof|3.06|0.4|0.4|=$E$2*Loads!$D$20|=1.35*25*B6*C6*D6|=E6+F6|=G6|=H6/(C6*D6*$B$3*1000)|=IF(I6<0.65,"OK","NO")
7|5th|3.06|0.4|0.4|=$E$2*Loads!$D$10|"|"|=H6+G7|"|"
8|4th|3.06|0.4|0.4|"|"|"|"|"|"
9|3rd|3.06|0.4|0.4|"|"|"|"|"|"
10|2nd|3.06|0.4|0.5|"|"|"|"|"|"
11|1st|3.06|0.4|0.5|"|"|"|"|"|"
12|Ground|4.2|0.4|0.5|"|"|"|"|"|"
14|Service load|=H12/1.4|kN
15|Soil|220|kPa
16|Pad side|=CEILING(SQRT(B14*1.1/B15),0.1)|m
""",
        "Column C2": """
1|Column C2
2|Bay|5.2|x|2.4|=B2*D2|m2
3|fcd|=0.85*30/1.5|MPa
5|Level|Height|b|h|Slab|Own weight|N storey|N|Ratio
6|Roof|3.06|0.4|0.4|=$E$2*Loads!$D$20|=1.35*25*B6*C6*D6|=E6+F6|=G6|=H6/(C6*D6*$B$3*1000)|=IF(I6<0.65,"OK","NO")
7|5th|3.06|0.4|0.4|=$E$2*Loads!$D$10|"|"|=H6+G7|"|"
8|4th|3.06|0.4|0.4|"|"|"|"|"|"
9|3rd|3.06|0.4|0.4|"|"|"|"|"|"
10|2nd|3.06|0.4|0.5|"|"|"|"|"|"
11|1st|3.06|0.4|0.5|"|"|"|"|"|"
12|Ground|4.2|0.4|0.5|"|"|"|"|"|"
14|Service load|=H12/1.4|kN
15|Soil|220|kPa
16|Pad side|=CEILING(SQRT(B14*1.1/B15),0.1)|m
""",
        "Column C3": """
1|Column C3
2|Bay|5.2|x|4.8|=B2*D2|m2
3|fcd|=0.85*30/1.5|MPa
5|Level|Height|b|h|Slab|Own weight|N storey|N|Ratio
6|Roof|3.06|0.4|0.4|=$E$2*Loads!$D$20|=1.35*25*B6*C6*D6|=E6+F6+1.5*B17|=G6|=H6/(C6*D6*$B$3*1000)|=IF(I6<0.65,"OK","NO")
7|5th|3.06|0.4|0.4|=$E$2*Loads!$D$10|"|=E7+F7|=H6+G7|"|"
8|4th|3.06|0.4|0.4|"|"|"|"|"|"
9|3rd|3.06|0.4|0.4|"|"|"|"|"|"
10|2nd|3.06|0.4|0.5|"|"|"|"|"|"
11|1st|3.06|0.4|0.5|"|"|"|"|"|"
12|Ground|4.2|0.4|0.5|"|"|"|"|"|"
14|Service load|=H12/1.4|kN
15|Soil|220|kPa
16|Pad side|=CEILING(SQRT(B14*1.1/B15),0.1)|m
17|Lift machine|35|kN
""",
    },
    [
        Fault("short-sum", "Loads!D8", "=SUM(D2:D6)"),
        Fault("broken-pattern", "Loads!D16", "=B16*C15"),
        Fault("text-number", "Loads!D7", "1,2"),
        Fault("broken-pattern", "Column C2!B14", "=H11/1.4"),
        Fault("typed-number", "Column C2!H9", 690),
        Fault("broken-pattern", "Column C2!F11", "=25*B11*C11*D11"),
        Fault("empty-cell", "Column C2!B8", None),
        Fault("hidden-cells", "Column C2!A10", HIDE_ROW),
    ],
)

STEEL_BEAMS = Sketch(
    "steel-beams",
    {
        "Beams": """
1|Roof beams||fy|275|MPa|E|210000|MPa
3|Load|kN/m2|Design
4|Sheeting|0.15|=B4*1.35
5|Purlins|0.1|"
6|Services|0.25|"
7|Ceiling|0.2|"
8|Snow|0.72|=B8*1.5
9|Sum|=SUM(B4:B8)|>
10|Permanent|=SUM(B4:B7)|>
12|Mark|Type|Span|Spacing|w|M|V|W req|Section|W|I|Deflection|Limit|Check
13|B1|simple|5|4|=$C$9*D13|=E13*C13^2/8|=E13*C13/2|=F13*1000/$D$1|IPE200|221|1943|=5*$B$9*D13*(C13*1000)^4/(384*$G$1*K13*10000)|=C13*1000/250|=IF(AND(J13>H13,L13<M13),"OK","FAIL")
14|B2|simple|6|3|"|"|"|"|IPE200|221|1943|"|"|"
15|B3|simple|7|4|"|"|"|"|IPE200|221|1943|"|"|"
16|B4|simple|4|3|"|"|"|"|IPE200|221|1943|"|"|"
17|B5|cantilever|1.8|3|"|=E17*C17^2/2|=E17*C17|"|IPE200|221|1943|=$B$9*D17*(C17*1000)^4/(8*$G$1*K17*10000)|=C17*1000/180|"
18|B6|simple|6|3|"|=E18*C18^2/8|=E18*C18/2|"|IPE200|221|1943|=5*$B$9*D18*(C18*1000)^4/(384*$G$1*K18*10000)|=C18*1000/250|"
19|B7|simple|7|4|"|"|"|"|IPE200|221|1943|"|"|"
20|B8|simple|4|3|"|"|"|"|IPE200|221|1943|"|"|"
21|B9|simple|5|4|"|"|"|"|IPE200|221|1943|"|"|"
22|B10 edge|simple|6|3|=$C$9*D22/2|"|"|"|IPE200|221|1943|"|"|"
""",
    },
    [
        Fault("broken-pattern", "Beams!F20", "=E20*C20/8"),
        Fault("broken-pattern", "Beams!H15", "=G15*1000/$D$1"),
        Fault("short-sum", "Beams!C9", "=SUM(C5:C8)"),
    ],
)

SLOPE_SLICES = Sketch(
    "slope-slices",
    {
        "Slope": """
1|Soil|γ|c|φ
2|Fill|19|5|30
3|Clay|20|18|22
4|Water|10
6|Slice|b|h fill|h clay|α|hw|W|u|l|Driving|Resisting
7|1|2|4|1.5|-16|1.2|=B7*(C7*$B$2+D7*$B$3)|=F7*$B$4|=B7/COS(RADIANS(E7))|=G7*SIN(RADIANS(E7))|=$C$3*I7+(G7*COS(RADIANS(E7))-H7*I7)*TAN(RADIANS($D$3))
8|2|2|1|2.5|-8|0|"|"|"|"|"
9|3|2|2|0.5|0|0.4|"|"|"|"|"
10|4|2|3|1.5|8|0.8|"|"|"|"|"
11|5|2|4|2.5|16|1.2|"|"|"|"|"
12|6|2|1|0.5|24|0|"|"|"|"|"
13|7|2|2|1.5|32|0.4|"|"|"|"|"
14|8|2|3|2.5|40||"|"|"|"|"
15|9|2|4||48||=B15*(C15*$B$2+D15*$B$3+12)|"|"|"|=$C$2*I15+(G15*COS(RADIANS(E15))-H15*I15)*TAN(RADIANS($D$2))
16|10|2|1||56||"|"|"|"|"
17|||||||||Sum|=SUM(J7:J16)|>
18|||||||||F|=K17/J17|=IF(J18>1.3,"OK","No")
19|Traffic of 12 kPa on the crest
""",
    },
    [
        Fault("broken-pattern", "Slope!J11", "=G11*SIN(E11)"),
        Fault("short-sum", "Slope!K17", "=SUM(K8:K16)"),
        Fault("typed-number", "Slope!I9", 2.2),
    ],
)
