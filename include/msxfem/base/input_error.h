#pragma once

#include <stdexcept>

namespace msxfem
{
  /// A fault in what the user gave. The message names the place, the cause and the remedy.
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// The loads on a block that nothing holds do not balance.
  class UnbalancedLoads : public InputError
  {
  public:
    using InputError::InputError;
  };
} // namespace msxfem
