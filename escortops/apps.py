from django.contrib.admin import apps as admin_apps


class AdminConfig(admin_apps.SimpleAdminConfig):
    """The URLs load the admin, so that commands and workers start without it."""

    default = False
    default_site = "escortops.pages.admin_site.AdminSite"
