from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="passenger",
            name="link_serial",
            field=models.PositiveIntegerField(db_default=0, default=0, editable=False),
        ),
        migrations.AddField(
            model_name="passenger",
            name="stopover",
            field=models.CharField(
                blank=True,
                choices=[
                    ("leaving", "To be brought out of the terminal"),
                    ("away", "Starts afresh on coming back"),
                ],
                db_default="",
                default="",
                max_length=7,
            ),
        ),
        migrations.AlterField(
            model_name="alert",
            name="kind",
            field=models.CharField(
                choices=[
                    ("not_accepting", "Escort did not accept in time"),
                    ("silent", "Escort’s phone is silent"),
                    ("escort_help", "Escort calls for help"),
                    ("passenger_help", "Passenger asks for help"),
                    ("impossible_connection", "Connection cannot be made"),
                    ("flight_cancelled", "Flight cancelled with the passenger here"),
                    ("tap_conflict", "Escort reported work on a job that they had lost"),
                    ("overdue", "Job is overdue: ask where the passenger is"),
                ],
                max_length=21,
            ),
        ),
        migrations.AlterField(
            model_name="event",
            name="kind",
            field=models.CharField(
                choices=[
                    ("requested", "Requested"),
                    ("changed", "Changed"),
                    ("corrected", "Time corrected"),
                    ("passenger_here", "Passenger is here"),
                    ("offered", "Offered"),
                    ("accepted", "Accepted"),
                    ("declined", "Declined by the escort"),
                    ("withdrawn", "Withdrawn"),
                    ("timed_out", "No answer"),
                    ("arrived", "Arrived"),
                    ("picked_up", "Picked up"),
                    ("delivered", "Delivered"),
                    ("boarded", "Boarded"),
                    ("no_show", "No-show"),
                    ("passenger_declined", "Passenger declined help"),
                    ("attendance_waived", "Passenger is happy to wait alone"),
                    ("checked_on", "Passenger was checked on"),
                    ("cancelled", "Cancelled"),
                    ("unserved", "Closed without being met"),
                    ("unfinished", "Closed because nobody finished it"),
                    ("tap_refused", "Tap came too late or out of order"),
                    ("pinned", "Pinned"),
                    ("forbidden", "Forbidden"),
                    ("directive_lifted", "Pin or ban lifted"),
                    ("priority_set", "Priority set"),
                    ("signed_in", "Shift started"),
                    ("signed_out", "Shift ended"),
                    ("break_started", "Break started"),
                    ("break_ended", "Break ended"),
                    ("located", "Position given"),
                    ("alert_raised", "Dispatcher alerted"),
                    ("alert_cleared", "Alert cleared"),
                    ("link_replaced", "Passenger’s link replaced"),
                    ("erased", "Passenger’s details erased"),
                ],
                max_length=20,
            ),
        ),
    ]
