// A cheapest edit script, traced back through the tables of method matrix. Where copying saves
// nothing it comes from the quadratic table instead, at one byte a cell.
#pragma once

#include "core/eddc/script_writer.hpp"

namespace timewarp {

struct EditScript {
  Alphabet alphabet;
  Vector<ScriptStep> steps;
};

EditScript eddc_script(EditCosts& costs, const Series& source, const Series& target);

}  // namespace timewarp
