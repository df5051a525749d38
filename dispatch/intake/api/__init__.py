from rest_framework.routers import SimpleRouter

from dispatch.intake.api.flights import FlightViewSet
from dispatch.intake.api.messages import MessageViewSet

router = SimpleRouter()
router.register("flights", FlightViewSet)
router.register("messages", MessageViewSet)

urlpatterns = router.urls
