#pragma once

#include "base/lanes.h"

namespace msxfem
{
  /// Keeps a value in a register. GCC would load it again for each product, and a kernel would then
  /// wait for its loads.
  inline Lanes in_register(Lanes value)
  {
#ifdef __AVX__
    asm("" : "+x"(value.v));
#endif
    return value;
  }
} // namespace msxfem
