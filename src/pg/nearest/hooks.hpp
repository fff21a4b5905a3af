// Where the planner calls into this folder.
#pragma once

namespace timewarp::pg {

void install_planner_hooks();

}  // namespace timewarp::pg
