"""Series for the pg_timewarp PostgreSQL extension.

The modules psycopg, asyncpg and sqlalchemy connect them to a driver.
"""

from pg_timewarp.series import Series

__all__ = ["Series"]
