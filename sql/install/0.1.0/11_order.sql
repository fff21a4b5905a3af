-- Comparison, and the B-tree and hash operator classes.

CREATE FUNCTION rleseries_eq(rleseries, rleseries)
    RETURNS boolean
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rleseries_eq(rleseries, rleseries) IS
    'equal';
CREATE OPERATOR = (
    LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = rleseries_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);

CREATE FUNCTION rleseries_ne(rleseries, rleseries)
    RETURNS boolean
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rleseries_ne(rleseries, rleseries) IS
    'not equal';
CREATE OPERATOR <> (
    LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = rleseries_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);

CREATE FUNCTION rleseries_lt(rleseries, rleseries)
    RETURNS boolean
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rleseries_lt(rleseries, rleseries) IS
    'less than';
CREATE OPERATOR < (
    LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = rleseries_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);

CREATE FUNCTION rleseries_le(rleseries, rleseries)
    RETURNS boolean
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rleseries_le(rleseries, rleseries) IS
    'less than or equal';
CREATE OPERATOR <= (
    LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = rleseries_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);

CREATE FUNCTION rleseries_gt(rleseries, rleseries)
    RETURNS boolean
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rleseries_gt(rleseries, rleseries) IS
    'greater than';
CREATE OPERATOR > (
    LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = rleseries_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);

CREATE FUNCTION rleseries_ge(rleseries, rleseries)
    RETURNS boolean
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rleseries_ge(rleseries, rleseries) IS
    'greater than or equal';
CREATE OPERATOR >= (
    LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = rleseries_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);

CREATE FUNCTION rleseries_cmp(rleseries, rleseries)
    RETURNS integer
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rleseries_cmp(rleseries, rleseries) IS
    'less, equal or greater';

CREATE FUNCTION rleseries_hash(rleseries)
    RETURNS integer
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION rleseries_hash(rleseries) IS
    'hash';

CREATE FUNCTION rleseries_hash_extended(rleseries, bigint)
    RETURNS bigint
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION rleseries_hash_extended(rleseries, bigint) IS
    'hash with a seed';

CREATE OPERATOR CLASS rleseries_ops DEFAULT FOR TYPE rleseries USING btree AS
    OPERATOR 1 <,
    OPERATOR 2 <=,
    OPERATOR 3 =,
    OPERATOR 4 >=,
    OPERATOR 5 >,
    FUNCTION 1 rleseries_cmp(rleseries, rleseries);

CREATE OPERATOR CLASS rleseries_ops DEFAULT FOR TYPE rleseries USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 rleseries_hash(rleseries),
    FUNCTION 2 rleseries_hash_extended(rleseries, bigint);
