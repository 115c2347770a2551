"""Canals, intakes, surges and loops."""
# ruff: noqa: E501

from .sketch import Fault, Sketch

BACKWATER = Sketch(
    "backwater",
    {
        "Canal": """
1|Headrace canal - direct step
2|Q|4.2|m3/s||Bed slope|=1/1250
3|Width|2|m||Manning|0.015
4|Side slope|1|||g|9.81
6|y|A|P|R|v|E|Sf|Sf mean|dx|x|Bed|Level|Fr
7|1.9|=($B$3+$B$4*A7)*A7|=$B$3+2*A7*SQRT(1+$B$4^2)|=B7/C7|=$B$2/B7|=A7+E7^2/(2*$F$4)|=($F$3*E7)^2/D7^(4/3)|-|-|0|412.35|=K7+A7|=E7/SQRT($F$4*B7/($B$3+2*$B$4*A7))
8|=A7-0.05|"|"|"|"|"|"|=(G7+G8)/2|=(F7-F8)/($F$2-H8)|=J7+I8|=K7+I8*$F$2|"|"
9|"|"|"|"|"|"|"|"|"|"|"|"|"
10|"|"|"|"|"|"|"|"|"|"|"|"|"
11|"|"|"|"|"|"|"|"|"|"|"|"|"
12|"|"|"|"|"|"|"|"|"|"|"|"|"
13|"|"|"|"|"|"|"|"|"|"|"|"|"
14|"|"|"|"|"|"|"|"|"|"|"|"|"
15|"|"|"|"|"|"|"|"|"|"|"|"|"
16|"|"|"|"|"|"|"|"|"|"|"|"|"
17|"|"|"|"|"|"|"|"|"|"|"|"|"
18|"|"|"|"|"|"|"|"|"|"|"|"|"
19|=A18-0.02|"|"|"|"|"|"|"|"|"|"|"|"
20|"|"|"|"|"|"|"|"|"|"|"|"|"
21|"|"|"|"|"|"|"|"|"|"|"|"|"
22|"|"|"|"|"|"|"|"|"|"|"|"|"
24|Length of curve||=SUM(I8:I22)|m|=C24/1000|km
25|Top of wall||=MAX(L7:L22)+0.4|m
27|Normal depth by trial
28|Trial|y|A|P|Q|Error
29|1|1|=($B$3+$B$4*B29)*B29|=$B$3+2*B29*SQRT(1+$B$4^2)|=C29*(C29/D29)^(2/3)*SQRT($F$2)/$F$3|=E29-$B$2
30|2|1.2|"|"|"|"
31|3|=B30-F30*(B30-B29)/(F30-F29)|"|"|"|"
32|4|"|"|"|"|"
33|5|"|"|"|"|"
34|Adopted|=ROUND(B33,2)
""",
    },
    [
        Fault("broken-pattern", "Canal!G14", "=($F$3*E14)^2/D14^(2/3)"),
        Fault("broken-pattern", "Canal!J16", "=J15+I15"),
        Fault("typed-number", "Canal!E11", 0.7),
        Fault("short-sum", "Canal!C24", "=SUM(I8:I21)"),
        Fault("two-values", "Canal!F22", "=A22+E22^2/(2*9.8)"),
        Fault("empty-cell", "Canal!B4", None),
        Fault("stored-value", "Canal!I12", 72.439),
        Fault("circle", "Canal!K10", "=K10+I10*$F$2"),
    ],
)

SURGE_TANK = Sketch(
    "surge-tank",
    {
        "Surge": """
1|Project no.|2417||Rev.|2
2|Tunnel length|3200|m||Tank diameter|8|m
3|Tunnel diameter|2.8|m||Tank area|=PI()*F2^2/4|m2
4|Tunnel area|=PI()*B3^2/4|m2||Time step|10|s
5|Flow|14|m3/s||Loss at full flow|5.6|m
6|Velocity|=B5/B4|m/s||Loss factor|=F5/B6^2
7|Gross head|186|m||Lining thickness|0.3|m
8|Thoma area|=B2*B4/(2*9.81*F6*(B7-F5))|m2||Rock strength|55|MPa
9|With safety|=1.5*B8|m2||Overburden ratio|1.4
10|Power|=9.81*B5*(B7-F5)*0.88|kW
12|t|Q turbine|v|z|dv|dz|Level
13|0|=B5|=B6|=-F5|=-9.81/$B$2*(D13+$F$6*C13*ABS(C13))*$F$4|=((C13+E13)*$B$4-B13)/$F$3*$F$4|=640+D13||First upsurge|=MAX(D13:D30)|m
14|=A13+$F$4|=B13/2|=C13+E13|>|"|"|"||Lowest after it|=MIN(D25:D42)|m
15|"|0|"|"|"|"|"||Top of shaft|=640+J13+1.5|m
16|"|=B15|"|"|"|"|"
17|"|"|"|"|"|"|"
18|"|"|"|"|"|"|"
19|"|"|"|"|"|"|"
20|"|"|"|"|"|"|"
21|"|"|"|"|"|"|"
22|"|"|"|"|"|"|"
23|"|"|"|"|"|"|"
24|"|"|"|"|"|"|"
25|"|"|"|"|"|"|"
26|"|"|"|"|"|"|"
27|"|"|"|"|"|"|"
28|"|"|"|"|"|"|"
29|"|"|"|"|"|"|"
30|"|"|"|"|"|"|"
31|"|"|"|"|"|"|"
32|"|"|"|"|"|"|"
33|"|"|"|"|"|"|"
34|"|"|"|"|"|"|"
35|"|"|"|"|"|"|"
36|"|"|"|"|"|"|"
37|"|"|"|"|"|"|"
38|"|"|"|"|"|"|"
39|"|"|"|"|"|"|"
40|"|"|"|"|"|"|"
41|"|"|"|"|"|"|"
42|"|"|"|"|||"
""",
    },
    [
        Fault("broken-pattern", "Surge!C22", "=C21+E20"),
        Fault("typed-number", "Surge!F30", -0.4),
    ],
)

HARDY_CROSS = Sketch(
    "hardy-cross",
    {
        "Loops": """
1|Two loops, Hardy Cross|||C|130
3|Iteration 1
4|Pipe|L|D|Q|h|h/Q|Correction|New Q
5|AB|280|0.2|40|=SIGN(D5)*10.67*B5*(ABS(D5)/1000/$E$1)^1.852/C5^4.87|=E5/D5|=$G$9|=D5+G5
6|BE|300|0.2|10|"|"|=$G$9-G14|"
7|EF|360|0.2|-20|"|"|=$G$9|"
8|FA|400|0.2|-35|"|"|"|"
9|Loop||||=SUM(E5:E8)|>|=-E9/(1.852*F9)
11|BC|520|0.2|18|=SIGN(D11)*10.67*B11*(ABS(D11)/1000/$E$1)^1.852/C11^4.87|=E11/D11|=$G$14|"
12|CE|560|0.2|4|"|"|"|"
13|EB|300|0.2|-10|"|"|=$G$14-G9|"
14|Loop||||=SUM(E11:E13)|>|=-E14/(1.852*F14)
17|Iteration 2
18|Pipe|L|D|Q|h|h/Q|Correction|New Q
19|AB|=B5|>|=H5|=SIGN(D19)*10.67*B19*(ABS(D19)/1000/$E$1)^1.852/C19^4.87|=E19/D19|=$G$23|"
20|BE|"|"|"|"|"|=$G$23-G28|"
21|EF|"|"|"|"|"|=$G$23|"
22|FA|"|"|"|"|"|"|"
23|Loop||||=SUM(E19:E22)|>|=-E23/(1.852*F23)
25|BC|"|"|"|=SIGN(D25)*10.67*B25*(ABS(D25)/1000/$E$1)^1.852/C25^4.87|=E25/D25|=$G$28|"
26|CE|"|"|"|"|"|"|"
27|EB|"|"|"|"|"|=$G$28-G23|"
28|Loop||||=SUM(E25:E27)|>|=-E28/(1.852*F28)
31|Iteration 3
32|Pipe|L|D|Q|h|h/Q|Correction|New Q
33|AB|"|"|"|=SIGN(D33)*10.67*B33*(ABS(D33)/1000/$E$1)^1.852/C33^4.87|=E33/D33|=$G$37|"
34|BE|"|"|"|"|"|=$G$37-G42|"
35|EF|"|"|"|"|"|=$G$37|"
36|FA|"|"|"|"|"|"|"
37|Loop||||=SUM(E33:E36)|>|=-E37/(1.852*F37)
39|BC|"|"|"|=SIGN(D39)*10.67*B39*(ABS(D39)/1000/$E$1)^1.852/C39^4.87|=E39/D39|=$G$42|"
40|CE|"|"|"|"|"|"|"
41|EB|"|"|"|"|"|=$G$42-G37|"
42|Loop||||=SUM(E39:E41)|>|=-E42/(1.852*F42)
45|Iteration 4
46|Pipe|L|D|Q|h|h/Q|Correction|New Q
47|AB|"|"|"|=SIGN(D47)*10.67*B47*(ABS(D47)/1000/$E$1)^1.852/C47^4.87|=E47/D47|=$G$51|"
48|BE|"|"|"|"|"|=$G$51-G56|"
49|EF|"|"|"|"|"|=$G$51|"
50|FA|"|"|"|"|"|"|"
51|Loop||||=SUM(E47:E50)|>|=-E51/(1.852*F51)
53|BC|"|"|"|=SIGN(D53)*10.67*B53*(ABS(D53)/1000/$E$1)^1.852/C53^4.87|=E53/D53|=$G$56|"
54|CE|"|"|"|"|"|"|"
55|EB|"|"|"|"|"|=$G$56-G51|"
56|Loop||||=SUM(E53:E55)|>|=-E56/(1.852*F56)
""",
    },
    [
        Fault("broken-pattern", "Loops!H21", "=D21-G21"),
        Fault("short-sum", "Loops!F37", "=SUM(F33:F35)"),
        Fault("typed-number", "Loops!E49", -0.9),
    ],
)

INTAKE = Sketch(
    "intake",
    {
        "Vepra e marrjes": """
1|Objekti:|HEC 2||Faqe|3
2|Të dhëna
3|Prurja llogaritëse|Q|1.8|m3/s|||Kurba e prurjes
4|Prurja maksimale 1%|Q1|64|m3/s|||H|Q|Kuota
5|Gjerësia e lumit|B|14|m|||0|=1.9*$C$5*G5^1.5|=$C$36+G5
6|Pjerrësia e lumit|i|0.032||||0.1|"|"
7|Kuota e shtratit||611.2|m|||0.25|"|"
8|Diametri mesatar i gurit|d50|0.18|m|||0.5|"|"
9|||||||0.75|"|"
10|Zgara||||||1|"|"
11|Hapësira|a|20|mm|||1.5|"|"
12|Hapi|d|50|mm|||=C38-C36|"|"
13|Pjerrësia|β|15|°
14|Gjerësia|b|6|m
15|Koeficienti|c|=0.6*C11/C12*COS(RADIANS(C13))^1.5
16|Thellësia kritike|hk|=(C3^2/(9.81*C14^2))^(1/3)|m
17|Thellësia|h|=0.88*C16|m
18|Gjatësia|L|=1.5*C3/(C15*0.8*C14*SQRT(2*9.81*C17))|m
19|Me rezervë||=1.2*C18|m
21|Dekantuesi
22|Diametri i grimcës|d|0.2|mm
23|Shpejtësia e rënies|w|0.022|m/s
24|Thellësia|h|2.2|m
25|Gjerësia|b|4.5|m
26|Shpejtësia|v|=C3/(C24*C25)|m/s
27|Shpejtësia kritike|vk|=0.44*SQRT(C22)|m/s
28|Gjatësia|L|=C24*C26/(C23-0.04*C26)|m
29|Gjatësia e pranuar||28|m
30|Vëllimi||=C29*C24*C25|m3
32|Kapërderdhësi anësor
33|Gjatësia|L|12|m
34|Koeficienti|m|0.42
35|Ngarkesa|H|=(0.5*C3/(C34*C33*4.43))^(2/3)|m
36|Kuota e pragut||=C7+0.9|m
37|Niveli normal||=C36+C17|m
38|Niveli maksimal||=C36+(C4/(1.9*C5))^(2/3)|m
39|Kuota e murit||=C38+0.5|m
40|Kuota e pasarelës||"|m
41|Kuota e parmakut||=C40+1.1|m
""",
        "Përmbledhje": """
1|Përmbledhje
2|='Vepra e marrjes'!A3|='Vepra e marrjes'!C3|>
3|"|"|"
4|"|"|"
5|='Vepra e marrjes'!A7|='Vepra e marrjes'!C7|>
6|='Vepra e marrjes'!A14|='Vepra e marrjes'!C14|>
7|='Vepra e marrjes'!A19|='Vepra e marrjes'!C19|>
8|='Vepra e marrjes'!A24|='Vepra e marrjes'!C24|>
9|"|"|"
10|"|"|"
11|='Vepra e marrjes'!A29|='Vepra e marrjes'!C29|>
12|='Vepra e marrjes'!A36|='Vepra e marrjes'!C36|>
13|"|"|"
14|"|"|"
15|"|"|"
16|='Vepra e marrjes'!A41|='Vepra e marrjes'!C41|>
""",
    },
    [
        Fault("two-values", "Vepra e marrjes!C16", "=(C3^2/(9.8*C14^2))^(1/3)"),
        Fault("empty-cell", "Vepra e marrjes!C25", None),
        Fault("broken-pattern", "Vepra e marrjes!H9", "=1.9*$C$5*G9^2"),
    ],
)
