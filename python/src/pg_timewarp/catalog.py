"""Finding the extension in a database."""

# The name of the type, as it must be written, and its schema. No row if it is not there.
FIND_TYPE = """
    SELECT pg_catalog.format('%I.rleseries', nspname), nspname::text
    FROM pg_catalog.pg_extension JOIN pg_catalog.pg_namespace n ON n.oid = extnamespace
    WHERE extname = 'pg_timewarp'
"""
NOT_INSTALLED = "this database has no type rleseries; run CREATE EXTENSION pg_timewarp"
