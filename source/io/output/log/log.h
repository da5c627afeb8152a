#pragma once

#include "base/stopwatch.h"

#include <mpi.h>

#include <condition_variable>
#include <mutex>
#include <ostream>
#include <string>
#include <thread>
#include <vector>

namespace msxfem
{
  /// What a run says while it works, and how long its phases take. Only rank 0 prints. A phase
  /// that lasts says so every ten seconds.
  class Log
  {
  public:
    Log(std::ostream &out, std::ostream &errors, MPI_Comm communicator);
    ~Log();

    /// Ends the current phase. Phases with the same key add up. Collective.
    void begin(const std::string &key, const std::string &activity);

    /// Books time that was measured in one phase to another. Collective.
    void transfer(const std::string &from, const std::string &to, double time);

    void say(const std::string &line);
    void warn(const std::string &line);

    /// What the next sign of life will report.
    void set_progress(const std::string &text);

    /// Ends the current phase, and prints the table. The list ends with the total. Collective.
    std::vector<std::pair<std::string, double>> finish();

    std::vector<std::string> warnings;

  private:
    double &seconds_of(const std::string &key);
    void report_progress();

    std::ostream &out;
    std::ostream &errors;
    MPI_Comm communicator;
    bool is_speaker;
    Stopwatch total;
    Stopwatch phase;
    std::string current_key;
    std::string current_activity;
    std::string progress;
    std::vector<std::pair<std::string, double>> seconds;

    std::mutex mutex;
    std::condition_variable wake;
    bool is_over = false;
    std::thread heartbeat;
  };
} // namespace msxfem
