from dispatch.intake import typeb

PAL = """\
PAL
XX123/16JUL LIS PART1
-LHR Y
1DOE/JANEMRS .L/ABC123 .R/WCHR HK1
.O/XX456Y16LHREDI1430HK
ENDPAL"""

CAL = """\
CAL
XX123/16JUL LIS PART1
-LHR Y
DEL
1DOE/JANEMRS .L/ABC123
ADD
1EXAMPLE/ADAMS .L/DEF456 .R/BLND HK1
CHG
1SAMPLE/BOMR .R/WCHC HK1
ENDCAL"""

PSM = """\
PSM
XX123/16JUL LIS PART1
-LHR 2PAX/3SSR
WCHS 000C 001Y
C CLASS NIL
Y CLASS 2PAX/3SSR
1DOE/JANEMRS 12A
 XX456Y16EDI
 WCHS SLOW ON STEPS AND WILL
      NEED TIME
 LANG SPEAKS FRENCH
1EXAMPLE/ADAMS 14C
 DEAF
SI
GATE STAFF TOLD
ENDPSM"""

MVT = """\
MVT
XX123/16.CSABC.LIS
AD0805/0820 EA1045 LHR
DL72/81/0015/0010
PX112
SI DEICING"""


def read_all(text):
    return [typeb.parse(envelope) for envelope in typeb.split(text)]


def read(text):
    (message,) = read_all(text)
    return message


def listing(*lines, kind="PAL", part=1, end=None, sent=None, flight="XX123/16JUL LIS", to="LHR"):
    """Write a list with these lines."""
    envelope = ["QU LHRRMXH", f".LISRMXX {sent}"] if sent else []
    heading = [kind, f"{flight} PART{part}", f"-{to}" if kind == "PSM" else f"-{to} Y"]
    return "\n".join([*envelope, *heading, *lines, end or f"END{kind}"]) + "\n"
