-- Everything that the extension has put in the catalog, without any OID.
\pset format unaligned
SELECT extversion FROM pg_extension WHERE extname = 'pg_timewarp';
SELECT pg_describe_object(d.classid, d.objid, 0) AS object,
       (SELECT description FROM pg_description WHERE (classoid, objoid, objsubid) = (d.classid, d.objid, 0)),
       (SELECT CASE WHEN prokind <> 'a' THEN pg_get_functiondef(oid) END || ' ' || concat(proacl)
        FROM pg_proc WHERE (tableoid, oid) = (d.classid, d.objid)),
       (SELECT (aggtransfn, aggfinalfn, aggcombinefn, aggtransspace, aggfinalmodify)
        FROM pg_aggregate WHERE d.classid = 'pg_proc'::regclass AND aggfnoid = d.objid),
       (SELECT (pg_get_viewdef(oid), relacl, reloptions) FROM pg_class WHERE (tableoid, oid) = (d.classid, d.objid)),
       (SELECT (castfunc::regprocedure, castcontext, castmethod) FROM pg_cast
        WHERE (tableoid, oid) = (d.classid, d.objid)),
       (SELECT (oprcode, oprcom::regoperator, oprnegate::regoperator, oprrest, oprjoin) FROM pg_operator
        WHERE (tableoid, oid) = (d.classid, d.objid)),
       (SELECT (typinput, typoutput, typreceive, typsend, typstorage, typalign,
                ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder))
        FROM pg_type AS t WHERE (tableoid, oid) = (d.classid, d.objid))
FROM pg_depend AS d JOIN pg_extension AS e ON (e.tableoid, e.oid) = (d.refclassid, d.refobjid)
WHERE e.extname = 'pg_timewarp' AND d.deptype = 'e' ORDER BY 1;
