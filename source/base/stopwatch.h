#pragma once

#include <chrono>

namespace msxfem
{
  /// Wall time in seconds.
  class Stopwatch
  {
  public:
    double elapsed() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

    /// The time since the last lap, or since construction.
    double lap()
    {
      const double seconds = elapsed();
      start = Clock::now();
      return seconds;
    }

  private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start = Clock::now();
  };
} // namespace msxfem
