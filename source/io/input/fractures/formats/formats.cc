#include "io/input/fractures/formats/formats.h"

namespace msxfem::input
{
  std::optional<FractureRecords> read_other_format(const std::string &, const RecordRequest &,
                                                   Warnings &)
  {
    return {};
  }
} // namespace msxfem::input
