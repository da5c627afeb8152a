#include "io/output/folder/earlier_results.h"

#include "base/mpi.h"
#include "io/output/vtu.h"

namespace msxfem
{
  namespace
  {
    /// Returns whether any file has both the name and, near its start, the mark.
    bool outdate_marked(ResultFolder &folder, const std::string &pattern, const std::string &mark,
                        const std::size_t n_bytes = 256)
    {
      bool is_found = false;
      for (const std::string &name : folder.names_like(pattern))
        if (folder.start_of(name, n_bytes).find(mark) != std::string::npos)
        {
          folder.outdate(name);
          is_found = true;
        }
      return is_found;
    }

    void outdate_grids(ResultFolder &folder, const std::string &pattern)
    {
      for (const std::string &name : folder.names_like("(" + pattern + ")\\.pvtu"))
        VtuPiece::outdate(folder, name.substr(0, name.rfind('.')));
    }

    void outdate_step_files(ResultFolder &folder, const std::string &suffix)
    {
      outdate_grids(folder, "(solution|fractures)" + suffix);
      outdate_marked(folder, "(openings|tips)" + suffix + "\\.csv", "fracture,name,x,y,");
      outdate_marked(folder, "lines" + suffix + "\\.csv", "line,distance,x,y,");
    }

    bool is_fracture_table(const ResultFolder &folder, const std::string &name)
    {
      const std::string start = folder.start_of(name, 64);
      return start.rfind("step,t,", 0) == 0 && start.find(",fracture,name,") != std::string::npos;
    }
  } // namespace

  void outdate_fracture_table(ResultFolder &folder)
  {
    for (const std::string &name : folder.names_like(fracture_table_names))
      if (is_fracture_table(folder, name))
        folder.outdate(name);
  }

  void outdate_tables_and_fields(ResultFolder &folder)
  {
    outdate_step_files(folder, "");
    outdate_marked(folder, R"(growth\.csv)", "growth_step,fracture,name,");
    outdate_grids(folder, R"(basis_\d+_[xyz])");
  }

  void outdate_system(ResultFolder &folder)
  {
    if (outdate_marked(folder, R"(K\.mtx)", written_by_msxfem))
      outdate_marked(folder, R"(unknowns\.csv)", ",component,kind,scale\n");
    outdate_marked(folder, R"([fdP]\.mtx)", written_by_msxfem);
  }

  void outdate_pictures(ResultFolder &folder)
  {
    outdate_marked(
        folder,
        "(displacement|stress|fractures|slip|state|convergence|lines|young_modulus|growth|"
        R"(basis_\d+|field_\w+)\.(png|pdf|svg))",
        written_by_msxfem);
    outdate_marked(folder, R"(growth\.gif)", written_by_msxfem, 1024); // after the palette
  }

  bool is_users_file(const ResultFolder &folder, const std::string &name)
  {
    const std::vector<std::string> names = folder.names_like(fracture_table_names);
    return std::count(names.begin(), names.end(), name) > 0 && !is_fracture_table(folder, name);
  }

  bool has_series(const ResultFolder &folder)
  {
    const std::string mark = "step,t,iterations,residual,strain_energy,";
    return mpi::rank(folder.communicator) == 0 && folder.start_of("steps.csv", mark.size()) == mark;
  }

  std::vector<std::string> names_of_step_files(const ResultFolder &steps)
  {
    return steps.names_like(
        R"((solution|fractures|openings|tips|lines)_\d{4,}(\.\d+)?\.(p?vtu|csv))");
  }

  void remove_earlier_series(const std::string &directory, MPI_Comm communicator)
  {
    ResultFolder folder(directory, communicator);
    if (mpi::max(has_series(folder), communicator) == 0)
      return;
    folder.outdate("steps.csv");
    outdate_fracture_table(folder);
    const std::filesystem::path steps = std::filesystem::path(directory) / "steps";
    if (mpi::max(std::filesystem::is_directory(steps), communicator) > 0)
    {
      ResultFolder step_folder(steps, communicator);
      outdate_step_files(step_folder, R"(_\d{4,})");
      step_folder.commit();
    }
    outdate_marked(folder, R"((solution|fractures)\.pvd)", "<Collection>\n<DataSet timestep=");
    folder.commit();
  }
} // namespace msxfem
