#include "pg/rollup/statements.hpp"

extern "C" {
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"
}

namespace timewarp::pg {
namespace {

std::string table_name(Oid table) {
  return server([&] {
    return quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)),
                                      get_rel_name(table));
  });
}

std::string column_name(Oid table, AttrNumber column) {
  return server([&] { return quote_identifier(get_attname(table, column, false)); });
}

// A key's type may be an extension's, so its equality is named with its schema.
std::string key_equals(const std::string& column, Oid type, const std::string& parameter) {
  return server([&] {
    StringInfoData text;
    initStringInfo(&text);
    generate_operator_clause(&text, column.c_str(), type,
                             lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr, parameter.c_str(),
                             type);
    return text.data;
  });
}

// Pieces of SQL about the key's columns in one of the two tables. Each list ends with its
// separator.
struct KeyText {
  KeyText(const RollupDefinition& rollup, Oid table, AttrNumber KeyColumn::*number) {
    int place = 0;
    for (const KeyColumn& key : rollup.keys) {
      const std::string name = column_name(table, key.*number);
      const std::string parameter = "$" + std::to_string(++place);
      names += name + ", ";
      parameters += parameter + ", ";
      is_given += key_equals(name, key.type, parameter) + " AND ";
    }
  }

  std::string names;
  std::string parameters;
  std::string is_given;
};

}  // namespace

RollupStatements statements_of(const RollupDefinition& rollup) {
  const auto for_key = [&](std::string text, std::initializer_list<Oid> more) {
    std::vector<Oid> types;
    types.reserve(rollup.keys.size() + more.size());
    for (const KeyColumn& key : rollup.keys) types.push_back(key.type);
    types.insert(types.end(), more);
    return Query(std::move(text), std::move(types));
  };
  const auto after_key = [&](int place) {
    return "$" + std::to_string(rollup.keys.size() + place);
  };
  const std::string first = after_key(1);
  const std::string second = after_key(2);
  const std::string third = after_key(3);
  constexpr Oid kTime = TIMESTAMPTZOID;

  // Inheritance children have none of the triggers.
  const bool is_partitioned =
      server([&] { return get_rel_relkind(rollup.source); }) == RELKIND_PARTITIONED_TABLE;
  const std::string source = (is_partitioned ? "" : "ONLY ") + table_name(rollup.source);
  const std::string time = column_name(rollup.source, rollup.time_column);
  std::string values;
  std::string has_values;
  for (const ValueColumn& column : rollup.values) {
    values += ", " + column_name(rollup.source, column.number);
    has_values += column_name(rollup.source, column.number) + " IS NOT NULL AND ";
  }
  const KeyText source_key(rollup, rollup.source, &KeyColumn::in_source);
  const std::string readings =
      " FROM " + source + " WHERE " + source_key.is_given + has_values + time;

  const std::string table = table_name(rollup.rollup);
  const std::string start = column_name(rollup.rollup, rollup.start_column);
  const std::string step = column_name(rollup.rollup, rollup.step_column);
  const std::string series = column_name(rollup.rollup, rollup.series_column);
  const KeyText key(rollup, rollup.rollup, &KeyColumn::in_rollup);
  const std::string where_start = " WHERE " + key.is_given + start;
  const std::string newest = "SELECT " + start + " FROM ONLY " + table + where_start +
                             " IS NOT NULL ORDER BY 1 DESC LIMIT 1";
  const std::string update = "UPDATE ONLY " + table + " SET ";

  return {
      .last_before = for_key(
          "SELECT " + time + readings + " < " + first + " ORDER BY 1 DESC LIMIT 1", {kTime}),
      .first_from =
          for_key("SELECT " + time + readings + " >= " + first + " ORDER BY 1 LIMIT 1", {kTime}),
      .read = for_key("SELECT " + time + values + readings + " BETWEEN " + first + " AND " +
                          second + " ORDER BY 1",
                      {kTime, kTime}),
      .newest = for_key(newest, {}),
      .lock_newest = for_key(newest + " FOR NO KEY UPDATE", {}),
      .fetch = for_key("SELECT " + series + " FROM ONLY " + table + where_start + " = " + first,
                       {kTime}),
      .insert =
          for_key("INSERT INTO " + table + " (" + key.names + start + ", " + series + ", " + step +
                      ") VALUES (" + key.parameters + first + ", " + second + ", " + third + ")",
                  {kTime, rollup.series_type, INTERVALOID}),
      .replace = for_key(update + start + " = " + first + ", " + series + " = " + second + ", " +
                             step + " = " + third + where_start + " = " + after_key(4),
                         {kTime, rollup.series_type, INTERVALOID, kTime}),
      .touch = for_key(update + step + " = " + step + where_start + " = " + first, {kTime}),
      .remove = for_key(
          "DELETE FROM ONLY " + table + where_start + " BETWEEN " + first + " AND " + second,
          {kTime, kTime}),
      .keys = Query("SELECT " + source_key.names + "true FROM " + source + " WHERE " + time +
                        " BETWEEN $1 AND $2 UNION SELECT " + key.names + "true FROM ONLY " + table,
                    {kTime, kTime}),
  };
}

}  // namespace timewarp::pg
