\echo Use "CREATE EXTENSION pg_timewarp" to load this file. \quit
