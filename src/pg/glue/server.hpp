// The server's base headers. Wrap any further ones in extern "C" after this.
#pragma once

// The standard library goes first, because port.h redefines printf and its relatives.
#include <cstdio>
#include <functional>
#include <memory>
#include <string>

extern "C" {
#include "postgres.h"

#include "fmgr.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif
}
