#pragma once

#include <stdexcept>
#include <string>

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

    UnbalancedLoads(const std::string &cause, const std::string &remedy)
        : InputError(cause + ' ' + remedy), cause_length(cause.size())
    {
    }

    /// The sentence that names the block, for a caller who knows a better remedy.
    std::string cause() const { return std::string(what()).substr(0, cause_length); }

  private:
    std::size_t cause_length = std::string::npos;
  };
} // namespace msxfem
