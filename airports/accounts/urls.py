from django.urls import path

from airports.accounts import views

urlpatterns = [
    path("setup/accounts/", views.account_list, name="accounts"),
    path("setup/accounts/new/", views.new_account, name="new-account"),
    path("setup/accounts/<int:pk>/", views.account, name="account"),
    path("setup/tokens/", views.tokens, name="tokens"),
    path("setup/tokens/<int:pk>/revoke/", views.revoke, name="revoke-token"),
]
