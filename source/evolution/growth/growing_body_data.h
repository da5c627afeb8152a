#pragma once

#include "evolution/model.h"

#include <msxfem/growth/growing_body.h>

namespace msxfem
{
  struct GrowingBody::Implementation : Model<2>
  {
    using Model<2>::Model;
  };
} // namespace msxfem
