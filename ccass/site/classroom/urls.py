"""A classroom's own addresses. Those under `/attempts/` are in `attempt_urls`."""

from django.urls import include, path
from django.views.i18n import set_language

from ccass.practice.classroom.views import board, classes, entrance, files, trainee
from ccass.site.views import bad_request, not_found

_of_a_class = [
    path("", classes.Overview.as_view(), name="class"),
    path("code/", classes.JoinCode.as_view(), name="class-code"),
    path("assign/", classes.Assign.as_view(), name="class-assign"),
    path("missed/", classes.Summary.as_view(), name="class-summary"),
    path("log/", classes.Log.as_view(), name="class-log"),
    path("delete/", classes.Delete.as_view(), name="class-delete"),
    path("marks.csv", files.MarksCsv.as_view(), name="class-csv"),
    path("marks.zip", files.MarkSheets.as_view(), name="class-sheets"),
    path("backup/", files.Backup.as_view(), name="class-backup"),
    path("exercises/<uuid:assignment>/", board.Board.as_view(), name="board"),
    path("exercises/<uuid:assignment>/withdraw/", board.Withdraw.as_view(), name="withdraw"),
    path("attempts/<uuid:attempt>/time/", board.MoreTime.as_view(), name="more-time"),
    path("attempts/<uuid:attempt>/hand-in/", board.Collect.as_view(), name="collect"),
    path("attempts/<uuid:attempt>/again/", board.LetStartAgain.as_view(), name="let-start-again"),
    path("trainees/<uuid:trainee>/", board.OneTrainee.as_view(), name="trainee"),
    path("trainees/<uuid:trainee>/secret/", board.NewSecret.as_view(), name="trainee-secret"),
    path("trainees/<uuid:trainee>/remove/", board.Remove.as_view(), name="trainee-remove"),
    path("trainees/<uuid:trainee>/marks.pdf", files.MarkSheet.as_view(), name="trainee-sheet"),
]
urlpatterns = [
    path("", trainee.Home.as_view(), name="home"),
    path("exercises/<uuid:assignment>/start/", trainee.Start.as_view(), name="start"),
    path("join/", entrance.Join.as_view(), name="join"),
    path("come-back/", entrance.ComeBack.as_view(), name="come-back"),
    path("leave/", entrance.Leave.as_view(), name="leave"),
    path("language/", set_language, name="language"),
    path("trainer/", classes.Classes.as_view(), name="classes"),
    path("trainer/login/", entrance.LogIn.as_view(), name="trainer-log-in"),
    path("trainer/password/", entrance.ChangePassword.as_view(), name="trainer-password"),
    path("trainer/exercises/", files.Library.as_view(), name="library"),
    path("trainer/exercises/<slug:name>.yaml", files.ExerciseFile.as_view(), name="library-file"),
    path(
        "trainer/exercises/<uuid:upload>/delete/",
        files.DeleteUpload.as_view(),
        name="library-delete",
    ),
    path("trainer/classes/<uuid:classroom>/", include(_of_a_class)),
]

handler400, handler404 = bad_request, not_found
