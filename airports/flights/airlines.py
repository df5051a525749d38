"""Airlines' IATA designators, by their ICAO ones.

Only airlines that sell all their flights under one code are here. A regional carrier such as
SkyWest flies under several others' codes, so its ICAO designator says nothing of the number on a
ticket. Nor does British Airways' call sign SHT, whose digits stand for a route.
"""

_PAIRS = """
AAL AA  AAR OZ  AAY G4  ABY G9  ACA AC  AEA UX  AEE A3  AFL SU  AFR AF  AIC AI  ALK UL  AMX AM
ANA NH  ANZ NZ  APZ YP  ARG AR  ASA AS  ASL JU  AUA OS  AVA AV  AXM AK  AZU AD  BAW BA  BEL SN
BTI BT  BWA BW  CAL CI  CCA CA  CEB 5J  CES MU  CFG DE  CHH HU  CMP CM  CPA CX  CSC 3U  CSN CZ
CTN OU  CXA MF  DAH AH  DAL DL  DLH LH  EDW WK  EIN EI  ELY LY  ETD EY  ETH ET  EVA BR  EWG EW
EXS LS  EZY U2  FBU BF  FDB FZ  FFT F9  FIN AY  FJI FJ  FLE F8  FWI TX  GFA GF  GIA GA  GLO G3
HAL HA  HVN VN  IBE IB  ICE FI  IGO 6E  ITY AZ  JAL JL  JBU B6  JST JQ  KAC KU  KAL KE  KLM KL
KQA KQ  KZR KC  LAN LA  LGL LG  LOG LM  LOT LO  MAS MH  MAU MK  MEA ME  MGL OM  MSR MS  MXY MX
NKS NK  NOZ DY  NSZ D8  OMA WY  PAL PR  PGT PC  PIA PK  POE PD  QFA QF  QTR QR  RAM AT  RJA RJ
ROT RO  RYR FR  SAA SA  SAS SK  SCX SY  SIA SQ  SJX JX  SVA SV  SWA WN  SWR LX  SXS XQ  TAI TA
TAP TP  TAR TU  TGW TR  THA TG  THT TN  THY TK  TOM BY  TRA HV  TSC TS  TVF TO  TZP ZG  UAE EK
UAL UA  VIR VS  VIV VB  VJC VJ  VLG VY  VOE V7  VOI Y4  VOZ VA  WIF WF  WJA WS  WZZ W6
RUK RK  TUI X3  WMT W4  WUK W9
"""

# These sell under their group's code, and not under the one that IATA gave them.
_SISTERS = "CFE BA  EJU U2  EZS U2  TAM LA"

_CODES = _PAIRS.split() + _SISTERS.split()
IATA_BY_ICAO = dict(zip(_CODES[::2], _CODES[1::2], strict=True))
