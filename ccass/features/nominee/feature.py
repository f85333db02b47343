from ccass.core.language import _
from ccass.core.work import Work
from ccass.features.nominee import admin, audit, models, reports, views
from ccass.features.nominee.services import dividends_pay, dividends_record
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.functions import AdminPage, Enquiry
from ccass.foundation.declarations.work import counting

FEATURE = Feature(
    functions=(
        Enquiry("dividends/", views.Dividends, "dividends", "MA3"),
        Enquiry("entitlements/", views.Entitlements, "entitlements", "MO6"),
        AdminPage("AD5", admin.DividendAdmin),
    ),
    work={
        Work.RECORD_DIVIDENDS: counting(_("Dividends recorded"), dividends_record, always=False),
        Work.PAY_DIVIDENDS: counting(_("Dividends paid"), dividends_pay, always=False),
    },
    reports=reports.REPORTS,
    histories=(models.Entitlement,),
    registers=(admin.DIVIDENDS,),
    checks={_("Entitlements and postings agree"): audit.dividends_booked},
)
