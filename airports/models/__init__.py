from airports.models.access import ApiToken, IdempotencyKey, Membership, Role, User
from airports.models.airport import Airport, Revision
from airports.models.flight import Flight, FlightNumber
from airports.models.layout import Corridor, FloorPlan, MapOrigin, Place
from airports.models.service_code import MobilityChoice, ServiceCode
from airports.models.task_health import Heartbeat, TaskFailure
from airports.models.upload import ColumnMapping, Upload
from airports.models.vehicle import Vehicle, VehicleKind, Zoned

__all__ = [
    "Airport",
    "ApiToken",
    "ColumnMapping",
    "Corridor",
    "Flight",
    "FlightNumber",
    "FloorPlan",
    "Heartbeat",
    "IdempotencyKey",
    "MapOrigin",
    "Membership",
    "MobilityChoice",
    "Place",
    "Revision",
    "Role",
    "ServiceCode",
    "TaskFailure",
    "Upload",
    "User",
    "Vehicle",
    "VehicleKind",
    "Zoned",
]
