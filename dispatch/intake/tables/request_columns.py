"""The headings that lists of passengers' requests use."""

from django.utils.translation import gettext_lazy as _

from airports.files import Column
from dispatch.intake.tables.flight_columns import DATE_NAMES

COLUMNS = (
    Column(
        "name",
        _("Name"),
        "passenger name,passenger,pax name,pax,full name,customer name,customer,traveller,"
        "traveler,guest,nom,nombre,naam",
        example="Ada Example",
    ),
    Column(
        "codes",
        _("Service codes"),
        "service code,ssr,ssr code,ssr codes,ssrs,ssr type,prm code,prm type,"
        "assistance code,assistance type,assistance,code,services,service,service type,"
        "needs,need,category,wheelchair,request,type",
        required=True,
        example="WCHR",
    ),
    Column(
        "flight",
        _("Flight"),
        "flight number,flight no,flight nr,flt,flt no,flight code,flug,vol,vuelo,vlucht",
        example="XX123",
    ),
    Column(
        "date",
        _("Date"),
        f"{DATE_NAMES},arrival date,departure date,scheduled,date time",
        example="2026-06-01",
    ),
    Column(
        "direction",
        _("Direction"),
        "arr dep,a d,arrival departure,journey,journey type,movement,kind,type",
        example="arrival",
    ),
    Column(
        "outbound",
        _("Onward flight"),
        "onward,outbound flight,connecting flight,connection,connects to,departure flight,"
        "departing flight,dep flight,flight out,to flight",
        example="",
    ),
    Column(
        "inbound",
        _("Inbound flight"),
        "arrival flight,arriving flight,arr flight,flight in,from flight",
    ),
    Column(
        "booking_reference",
        _("Booking reference"),
        "pnr,booking ref,booking,record locator,locator,reference,ref,confirmation",
        example="ABC123",
    ),
    Column("seat", _("Seat"), "seat number,seat no", example="12A"),
    Column("notes", _("Notes"), "note,remarks,remark,comments,comment,details", example=""),
    Column(
        "notified_at",
        _("First notice"),
        "notified,notice,booked at,booked on,requested at,received at,received,date booked,"
        "booking date",
    ),
    Column("origin", _("Meet at"), "meeting point,pickup,pickup point,pickup location"),
    Column("surname", _("Surname"), "last name,family name,nachname,apellido"),
    Column("given", _("Given name"), "first name,forename,given names,vorname,prenom"),
    Column("airline", _("Airline code"), "carrier,airline"),
)
