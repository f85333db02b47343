from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.functions import Page
from ccass.practice.checkpoints import api, views
from ccass.practice.checkpoints.services import CheckpointTopic

FEATURE = Feature(
    functions=(Page("checkpoints/", views.Checkpoints, "checkpoints", "DK20"),),
    routes={
        "checkpoints/": api.Checkpoints,
        "checkpoints/rewind/": api.Rewind,
        "checkpoints/delete/": api.Delete,
    },
    topics=CheckpointTopic,
)
