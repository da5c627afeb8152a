#include "io/output/log/log.h"

#include "base/mpi.h"

#include <iomanip>
#include <sstream>

namespace msxfem
{
  Log::Log(std::ostream &out, std::ostream &errors, MPI_Comm communicator)
      : out(out), errors(errors), communicator(communicator),
        is_speaker(mpi::rank(communicator) == 0)
  {
    if (is_speaker)
      heartbeat = std::thread([this] { report_progress(); });
  }

  Log::~Log()
  {
    {
      const std::lock_guard lock(mutex);
      is_over = true;
    }
    wake.notify_all();
    if (heartbeat.joinable())
      heartbeat.join();
  }

  void Log::report_progress()
  {
    std::unique_lock lock(mutex);
    while (!wake.wait_for(lock, std::chrono::seconds(10), [this] { return is_over; }))
      if (phase.elapsed() > 5 && !current_activity.empty())
        out << "  ... " << current_activity << ", " << int(phase.elapsed()) << " s" << progress
            << std::endl;
  }

  double &Log::seconds_of(const std::string &key)
  {
    for (auto &entry : seconds)
      if (entry.first == key)
        return entry.second;
    return seconds.emplace_back(key, 0).second;
  }

  void Log::begin(const std::string &key, const std::string &activity)
  {
    MPI_Barrier(communicator);
    const std::lock_guard lock(mutex);
    const double time = phase.lap();
    if (!current_key.empty())
      seconds_of(current_key) += time;
    current_key = key;
    current_activity = activity;
    progress.clear();
  }

  void Log::transfer(const std::string &from, const std::string &to, double time)
  {
    time = mpi::max(time, communicator);
    seconds_of(from) -= time;
    seconds_of(to) += time;
  }

  void Log::say(const std::string &line)
  {
    const std::lock_guard lock(mutex);
    if (is_speaker)
      out << line << std::endl;
  }

  void Log::warn(const std::string &line)
  {
    const std::lock_guard lock(mutex);
    warnings.push_back(line);
    if (is_speaker)
      errors << "Warning: " << line << std::endl;
  }

  void Log::set_progress(const std::string &text)
  {
    const std::lock_guard lock(mutex);
    progress = ": " + text;
  }

  std::vector<std::pair<std::string, double>> Log::finish()
  {
    begin("", "");
    seconds_of("total") = total.elapsed();
    std::ostringstream table;
    table << std::fixed << std::setprecision(2);
    for (const auto &[key, time] : seconds)
      table << "\n  " << std::left << std::setw(18) << key << std::right << std::setw(9) << time
            << " s";
    say(table.str());
    return seconds;
  }
} // namespace msxfem
