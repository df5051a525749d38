"""What screens and reports call each class of waiting passenger."""

from django.utils.translation import gettext_lazy as _

from airports.rules.standards import WaitClass

WAIT_CLASSES = {
    WaitClass.ARRIVING_PREBOOKED: _("Arriving, pre-booked"),
    WaitClass.ARRIVING_UNBOOKED: _("Arriving, not pre-booked"),
    WaitClass.DEPARTING_PREBOOKED: _("Departing, pre-booked"),
    WaitClass.DEPARTING_UNBOOKED: _("Departing, not pre-booked"),
}
