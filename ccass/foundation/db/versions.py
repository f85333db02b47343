"""The database's tables as they stand after a given set of migrations."""

from collections.abc import Collection

from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, models, router
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from ccass.core.refusals import Code, Refusal
from ccass.foundation.db import sql

Key = tuple[str, str]
Models = dict[str, type[models.Model]]


def applied() -> set[Key]:
    return set(MigrationRecorder(connection).applied_migrations())


def require_known(migrations: Collection[Key], loader: MigrationLoader | None = None) -> None:
    """Refuse a database that has had a migration which this release lacks."""
    if name := unknown(migrations, loader):
        message = f"The database has the migration {name}, of a newer release or another program."
        raise Refusal(Code.NOT_AVAILABLE, f"{message} Upgrade, or use another database.")


def unknown(migrations: Collection[Key], loader: MigrationLoader | None = None) -> str:
    """Name the first of the migrations that this release lacks, or return "" if it has them all."""
    on_disk = (loader or MigrationLoader(None)).disk_migrations
    known = {*on_disk, *(key for each in on_disk.values() for key in each.replaces)}
    return ".".join(min(set(migrations) - known, default=()))


def stored_models() -> Models:
    """Return the installed models by label, as the migrations applied so far have left them."""
    loader = MigrationLoader(connection)
    state = loader.project_state(sorted(loader.applied_migrations.keys() & loader.graph.nodes))
    return _with_tables(state)


def rebuild(migrations: Collection[Key]) -> Models:
    """Drop every model's table, and make those of `migrations` instead."""
    cascade = "CASCADE" if connection.vendor == "postgresql" else ""
    for model in stored_models().values():
        table = connection.ops.quote_name(model._meta.db_table)
        sql.execute(f"DROP TABLE IF EXISTS {table} {cascade}")
    # Recorded first, since the record decides whether a squashed migration or its parts are used.
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.flush()
    for key in sorted(migrations):
        recorder.record_applied(*key)
    executor = MigrationExecutor(connection)
    executor.loader.check_consistent_history(connection)
    state = ProjectState(real_apps=executor.loader.unmigrated_apps)
    for migration, _ in executor.migration_plan(executor.loader.graph.leaf_nodes(), True):
        if (migration.app_label, migration.name) in executor.loader.applied_migrations:
            with connection.schema_editor() as editor:
                state = migration.apply(state, editor)
    state.clear_delayed_apps_cache()
    return _with_tables(state)


def create(loader: MigrationLoader) -> None:
    """Give an empty database the tables that all the migrations would, in a tenth of the time.

    So no migration may put a row into a new database.
    """
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in filter(is_stored, apps.get_models()):
            editor.create_model(model)
    replaced = (key for each in loader.replacements.values() for key in each.replaces)
    done = sorted({*loader.graph.nodes, *replaced})
    recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in done)
    emit_post_migrate_signal(0, False, connection.alias)


def upgrade() -> None:
    """Apply the remaining migrations inside the caller's transaction."""

    def check_deferred(action: str, *_: object) -> None:
        # PostgreSQL will not alter a table while checks of its rows are pending.
        if action == "apply_success":
            connection.check_constraints()

    executor = MigrationExecutor(connection, check_deferred)
    targets = executor.loader.graph.leaf_nodes()
    if plan := executor.migration_plan(targets):
        executor.migrate(targets, plan)
    emit_post_migrate_signal(0, False, connection.alias)


def is_stored(model: type[models.Model]) -> bool:
    """Say whether a market has a table for it. A classroom's models are in another database."""
    return model._meta.can_migrate(connection) and router.allow_migrate_model(
        connection.alias, model
    )


def _with_tables(state: ProjectState) -> Models:
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if is_stored(model)
    }
