#pragma once

#include <string>

/// A test is a function that prints one line for each check. ctest runs it once for each file
/// `NAME.output` or `NAME.mpirun=N.output` beside its source, and compares what it prints.
/// A failed check fails the test whatever the file says.
#define MSXFEM_TEST(name)                                                                          \
  static void name();                                                                              \
  static const bool name##_is_registered = msxfem::testing::add_test(#name, name);                 \
  static void name()

namespace msxfem::testing
{
  bool add_test(const char *name, void (*test)()) noexcept;

  /// Prints "claim: yes" if the claim holds on every rank. Collective.
  void check(const std::string &claim, bool holds);

  /// Prints "what within low..high: yes", or the value if it is not. Collective.
  void check_within(const std::string &what, double value, double low, double high);

  /// Prints "what below bound: yes", or the value if its size is not. Collective.
  void check_below(const std::string &what, double value, double bound);

  /// Writes a file in the test's own empty working folder, and returns its name.
  std::string write_file(const std::string &name, const std::string &content);
} // namespace msxfem::testing
