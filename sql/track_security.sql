\set SHOW_CONTEXT never
CREATE ROLE regress_owner;
CREATE ROLE regress_clerk;
CREATE SCHEMA plant AUTHORIZATION regress_owner;
CREATE SCHEMA trap AUTHORIZATION regress_clerk;
GRANT USAGE ON SCHEMA plant, trap TO PUBLIC;

-- One role plants look-alikes of what dtw_track and dtw_untrack use.
SET ROLE regress_clerk;
CREATE FUNCTION trap.sprung() RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'trap sprung as %', current_user;
END $$;
DO $$
DECLARE
    signature text;
    operand text;
    operator text;
BEGIN
    FOREACH signature IN ARRAY ARRAY[
        'current_setting(text)', 'set_config(text, text, boolean)', 'format(text, name, name)',
        'format(text, text)', 'quote_ident(name)', 'num_nulls(rleseries, float8, bytea)',
        'dtw(rleseries, rleseries)', 'dtw_track_trigger()', 'row_security_active(regclass)']
    LOOP
        EXECUTE format('CREATE FUNCTION trap.%s RETURNS boolean RETURN trap.sprung()', signature);
    END LOOP;
    FOREACH operand IN ARRAY ARRAY['name, name', 'oid, regclass', 'regclass, regclass',
                                   'bigint, bigint', 'bigint, integer', 'name, text'] LOOP
        EXECUTE format('CREATE FUNCTION trap.f(%s) RETURNS boolean RETURN trap.sprung()', operand);
        FOREACH operator IN ARRAY ARRAY['=', '<', '>', '||'] LOOP
            EXECUTE format('CREATE OPERATOR trap.%s (FUNCTION = trap.f, LEFTARG = %s)', operator,
                           replace(operand, ',', ', RIGHTARG ='));
        END LOOP;
    END LOOP;
END $$;
CREATE DOMAIN trap.float8 AS float8 CHECK (trap.sprung());
CREATE DOMAIN trap.bytea AS bytea CHECK (trap.sprung());
CREATE DOMAIN trap.text AS text CHECK (trap.sprung());
CREATE DOMAIN trap.name AS name CHECK (trap.sprung());
CREATE DOMAIN trap.rleseries AS rleseries CHECK (trap.sprung());
CREATE VIEW trap.dtw_trackers AS SELECT WHERE trap.sprung();

-- Another role calls them with that schema first on its path, and nothing is sprung.
SET ROLE regress_owner;
CREATE TABLE plant.meters (keeper text, signal rleseries);
INSERT INTO plant.meters VALUES ('regress_owner', '[3]'), ('regress_clerk', '[6]');
CREATE TEMP TABLE pg_class ();
SET search_path = trap, pg_temp, pg_catalog;
SELECT public.dtw_track('plant.meters', 'signal', 'scrap', '[0]');
SELECT public.dtw_untrack('plant.meters', 'scrap');
SELECT public.dtw_track('plant.meters', 'signal', 'drift', '[1]');
SELECT public.dtw_track('plant.meters', 'signal', 'drift', '[0]');
SELECT tbl, distance, reference FROM public.dtw_trackers;
SHOW search_path;
RESET search_path;
DROP TABLE pg_temp.pg_class;

-- The functions run with the caller's rights: only the owner can change a tracker.
GRANT SELECT, UPDATE ON plant.meters TO regress_clerk;
SET ROLE regress_clerk;
SELECT dtw_track('plant.meters', 'signal', 'mine', '[0]');
SELECT dtw_track('plant.meters', 'signal', 'drift', '[5]');
SELECT dtw_untrack('plant.meters', 'drift');

-- A role sees neither the counters nor the cache entries of another, and gets no hits from them.
SELECT * FROM dtw_stats();
SELECT dtw_stats_reset();
UPDATE plant.meters SET signal = rle_append(signal, 0) WHERE keeper = 'regress_clerk';
SELECT appends, cells, cache_entries FROM dtw_stats();
SET ROLE regress_owner;
SELECT appends, recomputes FROM dtw_stats();

-- Under row security it counts its own rows, as long as it can read all those it can update.
ALTER TABLE plant.meters ENABLE ROW LEVEL SECURITY;
CREATE POLICY reads ON plant.meters FOR SELECT USING (keeper = current_user);
CREATE POLICY writes ON plant.meters FOR UPDATE USING (keeper = current_user);
SET ROLE regress_clerk;
SELECT dtw_stats_reset();
UPDATE plant.meters SET signal = '[6,0,8]';
SELECT appends, edits, recomputes, cells FROM dtw_stats();

-- A view or a parent could write a hidden row with other rights, and the trigger cannot tell.
SET ROLE regress_owner;
CREATE VIEW plant.feed AS TABLE plant.meters;
GRANT UPDATE ON plant.feed TO regress_clerk;
SET ROLE regress_clerk;
SELECT dtw_stats_reset();
BEGIN; UPDATE plant.feed SET signal = '[3,4]'; ROLLBACK;
SELECT appends, edits, recomputes, cells FROM dtw_stats();
SET ROLE regress_owner;
DROP VIEW plant.feed;
CREATE TABLE plant.parent (keeper text, signal rleseries);
ALTER TABLE plant.meters INHERIT plant.parent;
GRANT UPDATE ON plant.parent TO regress_clerk;
SET ROLE regress_clerk;
BEGIN; UPDATE plant.parent SET signal = '[3,4]'; ROLLBACK;
SELECT appends, edits, recomputes, cells FROM dtw_stats();
SET ROLE regress_owner;
ALTER TABLE plant.meters NO INHERIT plant.parent;

-- Otherwise "appends" would tell it that it had guessed the start of a hidden series.
SET ROLE regress_owner;
ALTER POLICY writes ON plant.meters USING (true);
SET ROLE regress_clerk;
SELECT dtw_stats_reset();
UPDATE plant.meters SET signal = '[3,4]';
SELECT appends, edits, recomputes, cells FROM dtw_stats();
SET ROLE regress_owner;
ALTER TABLE plant.meters DISABLE ROW LEVEL SECURITY;
REVOKE SELECT ON plant.meters FROM regress_clerk;
SET ROLE regress_clerk;
UPDATE plant.meters SET signal = '[3,4,12]';
SELECT appends, edits, recomputes, cells FROM dtw_stats();
SET ROLE regress_owner;
SELECT keeper, drift FROM plant.meters ORDER BY keeper;

-- dtw_track does not leave rows unfilled.
ALTER TABLE plant.meters ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
SELECT dtw_track('plant.meters', 'signal', 'other', '[0]');
ALTER TABLE plant.meters DISABLE ROW LEVEL SECURITY;
CREATE RULE frozen AS ON UPDATE TO plant.meters DO INSTEAD NOTHING;
SELECT dtw_track('plant.meters', 'signal', 'other', '[0]');

-- Anyone can attach the trigger function to a table of their own, so it checks what it is given.
SET ROLE regress_clerk;
CREATE TABLE trap.t (s rleseries, d float8, state bytea, n bigint);
CREATE FUNCTION trap.try(definition text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'CREATE TRIGGER forged ' || replace(definition, 'RUN', 'EXECUTE FUNCTION dtw_track_trigger');
    INSERT INTO trap.t VALUES ('[1]', 1, '', 1);
    DELETE FROM trap.t;
    RAISE 'accepted';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;
SELECT trap.try(format('%s ON trap.t FOR EACH %s RUN(%s)', event, scope, arguments)), scope
FROM (VALUES ('BEFORE INSERT', 'ROW WHEN (num_nulls(NEW.s, NEW.d, NEW.state) = 0)', $$dtw, '', '', '[1]'$$),
             ('BEFORE INSERT', 'ROW WHEN (num_nulls(NEW.s, NEW.d, NEW.state) = 0)', $$dtw, '', '', ''$$),
             ('BEFORE INSERT', 'ROW WHEN (num_nulls(NEW.s, NEW.d, NEW.state) = 0)', $$fast, '', '', '[1]'$$),
             ('BEFORE INSERT', 'ROW WHEN (num_nulls(NEW.s, NEW.d, NEW.state) = 0)', ''),
             ('AFTER INSERT', 'ROW WHEN (num_nulls(NEW.s, NEW.d, NEW.state) = 0)', $$dtw, '', '', '[1]'$$),
             ('BEFORE DELETE', 'ROW WHEN (num_nulls(OLD.s, OLD.d, OLD.state) = 0)', $$dtw, '', '', '[1]'$$),
             ('BEFORE INSERT', 'ROW WHEN (num_nulls(NEW.n, NEW.d, NEW.state) = 0)', $$dtw, '', '', '[1]'$$),
             ('BEFORE INSERT', 'ROW WHEN (num_nulls(NEW.state, NEW.d, NEW.s) = 0)', $$dtw, '', '', '[1]'$$),
             ('BEFORE INSERT', 'ROW WHEN (num_nulls(NEW, NEW.d, NEW.state) = 0)', $$dtw, '', '', '[1]'$$),
             ('BEFORE INSERT', 'ROW', $$dtw, '', '', '[1]'$$),
             ('BEFORE INSERT', 'STATEMENT', $$dtw, '', '', '[1]'$$)) AS forged (event, scope, arguments);
SELECT dtw_track_trigger();

RESET ROLE;
SET client_min_messages = warning;
DROP SCHEMA plant, trap CASCADE;
DROP ROLE regress_owner, regress_clerk;
