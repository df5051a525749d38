"""Fails when Django changes a private part that a shortcut replaces or depends on.

Read Django's change, bring the shortcut into line with it, and only then copy the new checksum.
"""

import inspect
import zlib
from pkgutil import resolve_name

import pytest

CHECKSUMS = {
    # prepared.py
    "db.models.query:ModelIterable": "c3bd839c",
    "db.models.query:ValuesIterable": "86b257a8",
    "db.models.query:ValuesListIterable": "d19594c3",
    "db.models.sql.query:Query.get_compiler": "3c338363",
    "db.models.sql.compiler:SQLCompiler.__init__": "117fb964",
    "db.models.sql.compiler:SQLCompiler.execute_sql": "1d0f99a1",
    "db.models.sql.compiler:SQLCompiler.results_iter": "836ad615",
    # `PasswordBackend` repeats this with a prepared query.
    "contrib.auth.backends:ModelBackend.get_user": "c56abed5",
    # sessions.py
    "contrib.sessions.backends.db:SessionStore.load": "57a0d165",
    "contrib.sessions.backends.db:SessionStore._get_session_from_db": "1d1b3985",
    # postgresql/base.py
    "db.backends.postgresql.base:DatabaseWrapper.get_new_connection": "14ee0c4a",
    "db.backends.postgresql.base:DatabaseWrapper.create_cursor": "4415c428",
    "db.backends.postgresql.psycopg_any:BaseTzLoader": "95beb42d",
}


@pytest.mark.parametrize("part", CHECKSUMS)
def test_a_private_part_of_django_is_as_the_shortcuts_expect(part):
    source = inspect.getsource(resolve_name(f"django.{part}"))

    assert f"{zlib.crc32(source.encode()):08x}" == CHECKSUMS[part], source
