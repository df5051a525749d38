"""The headings that airports' flight exports use."""

from django.utils.translation import gettext_lazy as _

from airports.files import Column, Row
from airports.models import Flight

SIDES = ARRIVAL, DEPARTURE = Flight.Direction.ARRIVAL, Flight.Direction.DEPARTURE


FLIGHT_NAMES = (
    "flight name,flight iata,flight number,flight no,flight nr,flight num,flight code,flt no,flt,"
    "flt nr,flt num,flt number,flight designator,fl num,op carrier fl num,"
    "flight number reporting airline,flight id,number,ident,"
    "callsign,flug,flugnummer,flugnr,vol,numero de vol,vuelo,volo,voo,vlucht,vluchtnummer"
)
AIRLINE_NAMES = (
    "airline iata,carrier code,airline iata code,iata,prefix iata,op unique carrier,op carrier,"
    "unique carrier,reporting airline,carrier,airline,al"
)
DIRECTION_NAMES = (
    "flight direction,arr dep,dep arr,a d,d a,adi,arrival departure,departure arrival,"
    "arrival or departure,arr or dep,in out,inbound outbound,movement type,movement,transaction,"
    "event,dir,leg,bound,flight type,type,kind,operation,richtung,sens,sentido"
)
DATE_NAMES = (
    "flight date,scheduled date,schedule date,sched date,fl date,date of flight,operating date,"
    "operation date,service date,travel date,day of month,day,datum,fecha,data"
)


def _direction_columns(side: str, short: str, letter: str, chocks: str) -> list[Column]:
    """Columns that belong to one end of a flight, such as STA or `departure.gate`."""
    bound, step = ("inbound", "in") if side == ARRIVAL else ("outbound", "out")
    labels = {
        "flight": (_("Arriving flight"), _("Departing flight")),
        "date": (_("Arrival date"), _("Departure date")),
        "scheduled": (_("Scheduled arrival"), _("Scheduled departure")),
        "estimated": (_("Estimated arrival"), _("Estimated departure")),
        "actual": (_("Actual arrival"), _("Actual departure")),
        "gate": (_("Arrival gate"), _("Departure gate")),
        "stand": (_("Arrival stand"), _("Departure stand")),
    }
    synonyms = {
        "flight": f"{short} flight,{bound} flight,{short} flt,{side} flight number,"
        f"{short} flight no,flight {step}",
        "date": f"{short} date,{letter}date",
        "scheduled": f"s{chocks},st{letter},scheduled {side} time,scheduled time of {side},"
        f"{side} scheduled time,scheduled {step},sched {short} time,sched {short},"
        f"crs {short} time,{side} time,{short} time,{side},{short}",
        "estimated": f"e{chocks},et{letter},estimated {side} time,estimated time of {side},"
        f"{side} estimated time,{side} revised time,estimated {step},est {short},{short} estimated",
        "actual": f"a{chocks},at{letter},actual {side} time,actual time of {side},"
        f"{side} actual time,actual {step},act {short},{short} actual,{short} time",
        "gate": f"{short} gate,gate {step},gate {'destination' if side == ARRIVAL else 'origin'}",
        "stand": f"{short} stand,stand {step}",
    }
    return [
        Column(f"{side}_{key}", label[side == DEPARTURE], synonyms[key])
        for key, label in labels.items()
    ]


COLUMNS = (
    Column("flight", _("Flight"), FLIGHT_NAMES, example="XX123"),
    Column("direction", _("Direction"), DIRECTION_NAMES, example="arrival"),
    Column(
        "scheduled",
        _("Scheduled"),
        "scheduled at,scheduled timestamp,scheduled date time,schedule date time,"
        "scheduled time,schedule time,sched time,sched,schedule,sta std,std sta,sibt sobt,sto,"
        "stm,planned,planned time,plan,date time,time,timestamp,flight time,planzeit,geplant,"
        "zeit,uhrzeit,heure,hora,ora,tijd",
        example="2026-06-01 14:30",
    ),
    Column(
        "estimated",
        _("Estimated"),
        "estimated at,estimated timestamp,estimated date time,estimated time,est time,est,"
        "eta etd,etd eta,eibt eobt,eto,expected,expected time,revised,revised time,new time,"
        "expected time on gate,public estimated off block time,"
        "estimated landing time,est chox,erwartet",
        example="",
    ),
    Column(
        "actual",
        _("Actual"),
        "actual at,actual timestamp,actual date time,actual time,act time,ata atd,atd ata,"
        "aibt aobt,ato,on chocks,chocks,chocks time,on block,on blocks,"
        "actual off block time,act chox",
        example="",
    ),
    Column(
        "gate",
        _("Gate"),
        "gate number,gate no,gate code,gate name,flugsteig,porte,puerta",
        example="B14",
    ),
    Column("stand", _("Stand"), "gate stand"),
    Column(
        "other_airport",
        _("From or to"),
        "from to,to from,origin destination,destination origin,orig dest,origin or destination,"
        "route,journey,routing,route destinations,city,airport,airport code,city code,port",
        example="LIS",
    ),
    Column(
        "status",
        _("Status"),
        "flight status,status code,remark,remarks,state,flight states,bemerkung,estado",
        example="",
    ),
    Column(
        "codeshares",
        _("Codeshares"),
        "codeshare,code shares,codeshare flights,codeshare numbers,marketing flights",
        example="YY9123 ZZ4123",
    ),
    Column("date", _("Date"), DATE_NAMES),
    Column("year", _("Year")),
    Column("month", _("Month")),
    Column("airline", _("Airline code"), AIRLINE_NAMES),
    Column(
        "origin",
        _("Origin"),
        "from,orig,origin iata,origin code,origin airport,departure iata,dep iata,adep,"
        "departure airport,dep airport,arriving from,von",
    ),
    Column(
        "destination",
        _("Destination"),
        "to,dest,destination iata,destination code,destination airport,arrival iata,"
        "arr iata,ades,arrival airport,arr airport,nach,ziel",
    ),
    Column(
        "operator",
        _("Operating flight"),
        "codeshare of,main flight,master flight,master flight id,"
        "operating flight number,operated as,"
        "operated by,flight codeshared flight iata,cs flight iata",
    ),
    Column("terminal", _("Terminal"), "concourse,pier"),
    Column("cancelled", _("Cancelled"), "canceled,is cancelled"),
    Column("diverted", _("Diverted"), "is diverted"),
    Column(
        "as_of",
        _("Updated at"),
        "data as of,last updated,last updated at,updated,last update,last modified",
    ),
    Column(
        "registration",
        _("Registration"),
        "tail number,tail num,tail,reg,aircraft registration",
    ),
    Column("aircraft", _("Aircraft type"), "equipment,ac type"),
    *_direction_columns(ARRIVAL, "arr", "a", "ibt"),
    *_direction_columns(DEPARTURE, "dep", "d", "obt"),
)


def key_for(row: Row, side: str | None, key: str) -> str:
    """Return the column of this end of the flight, such as STA, or else the common one."""
    return f"{side}_{key}" if row[f"{side}_{key}"] or key not in row.table else key
