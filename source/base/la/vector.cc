#include "base/la/vector.h"

#include "base/mpi.h"

#include <msxfem/base/input_error.h>

#include <deal.II/base/exceptions.h>

#include <Epetra_Import.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <cmath>

namespace msxfem::la
{
  Map::Map(const Epetra_BlockMap &map)
      : map(std::make_shared<Epetra_Map>(static_cast<const Epetra_Map &>(map)))
  {
  }

  Map Map::contiguous(const int n_owned, MPI_Comm communicator)
  {
    return Map(Epetra_Map(-1, n_owned, 0, Epetra_MpiComm(communicator)));
  }

  Map Map::listed(const std::vector<int> &numbers, MPI_Comm communicator)
  {
    return Map(
        Epetra_Map(-1, int(numbers.size()), numbers.data(), 0, Epetra_MpiComm(communicator)));
  }

  int Map::size() const
  {
    return map->NumMyElements();
  }

  long long Map::total_size() const
  {
    return map->NumGlobalElements64();
  }

  int Map::first() const
  {
    return map->MinMyGID64();
  }

  int Map::global(const int local) const
  {
    return map->GID64(local);
  }

  int Map::local(const int global) const
  {
    return map->GlobalIndicesInt() ? map->LID(global) : map->LID(static_cast<long long>(global));
  }

  MPI_Comm Map::communicator() const
  {
    const auto *comm = dynamic_cast<const Epetra_MpiComm *>(&map->Comm());
    const bool is_replicated =
        !map->DistributedGlobal() && total_size() > 0 && map->Comm().NumProc() > 1;
    return comm && !is_replicated ? comm->Comm() : MPI_COMM_SELF;
  }

  bool Map::equals(const Map &other) const
  {
    return map->SameAs(*other.map);
  }

  bool Map::is_permutation_of(const Map &other) const
  {
    if (!map->GlobalIndicesTypeMatch(*other.map) || total_size() != other.total_size() ||
        map->MinAllGID64() != other.map->MinAllGID64() ||
        map->MaxAllGID64() != other.map->MaxAllGID64())
      return false;
    const auto places = locate(other);
    const bool is_missing = std::any_of(places.begin(), places.end(),
                                        [](const auto &place) { return place.first < 0; });
    return mpi::max(is_missing, communicator()) == 0;
  }

  std::vector<std::pair<int, int>> Map::locate(const Map &numbers) const
  {
    const int n = numbers.size();
    std::vector<int> owners(n);
    std::vector<int> locals(n);
    if (map->GlobalIndicesInt())
      map->RemoteIDList(n, numbers.map->MyGlobalElements(), owners.data(), locals.data());
    else
      map->RemoteIDList(n, numbers.map->MyGlobalElements64(), owners.data(), locals.data());
    std::vector<std::pair<int, int>> places(n);
    for (int i = 0; i < n; ++i)
      places[i] = {owners[i], locals[i]};
    return places;
  }

  Vector::Vector(Map map, std::unique_ptr<Epetra_Vector> given)
      : numbers(std::move(map)), vector(std::move(given)), values(vector->Values()),
        n_owned(vector->MyLength())
  {
  }

  Vector::Vector(const Map &map)
      : Vector(map, std::make_unique<Epetra_Vector>(static_cast<const Epetra_Map &>(map)))
  {
  }

  Vector Vector::uninitialised(const Map &map)
  {
    return {map, std::make_unique<Epetra_Vector>(static_cast<const Epetra_Map &>(map), false)};
  }

  // Epetra has no view that only reads.
  Vector Vector::view(const Map &map, const double *values)
  {
    return {map, std::make_unique<Epetra_Vector>(View, static_cast<const Epetra_Map &>(map),
                                                 const_cast<double *>(values))};
  }

  Vector Vector::view(const Epetra_Vector &vector)
  {
    return view(Map(vector.Map()), vector.Values());
  }

  Vector::Vector(const Vector &other)
      : Vector(other.numbers, std::make_unique<Epetra_Vector>(*other.vector))
  {
  }

  Vector::Vector(const Epetra_Vector &other)
      : Vector(Map(other.Map()), std::make_unique<Epetra_Vector>(other))
  {
  }

  Vector::Vector(Vector &&other) noexcept = default;
  Vector::~Vector() = default;

  Vector &Vector::operator=(const Vector &other)
  {
    Assert(n_owned <= other.n_owned, dealii::ExcMessage("The source is too short."));
    if (this != &other)
      std::copy_n(other.values, n_owned, values);
    return *this;
  }

  Vector &Vector::operator=(const double value)
  {
    std::fill_n(values, n_owned, value);
    return *this;
  }

  void Vector::sadd(const double scale, const double factor, const Vector &x)
  {
    AssertDimension(n_owned, x.n_owned);
    vector->Update(factor, *x.vector, scale);
  }

  double dot(const Vector &a, const Vector &b)
  {
    AssertDimension(a.size(), b.size());
    double result = 0;
    static_cast<const Epetra_Vector &>(a).Dot(static_cast<const Epetra_Vector &>(b), &result);
    return result;
  }

  double norm(const Vector &a)
  {
    return std::sqrt(dot(a, a));
  }

  double probe_value(const int number)
  {
    constexpr unsigned int golden_ratio = 2654435769U;
    return 1 + std::ldexp(static_cast<unsigned int>(number) * golden_ratio, -32);
  }

  void check_length(const Vector &vector, const Map &rows)
  {
    if (mpi::max(vector.size() != rows.size(), rows.communicator()) > 0)
      throw InputError("A vector does not fit K. Give each rank one entry for each of its rows, "
                       "and no ghosts.");
  }

  Transfer::Transfer(const Map &listed, const Map &owned)
      : listed_numbers(listed),
        importer(std::make_shared<Epetra_Import>(static_cast<const Epetra_Map &>(listed),
                                                 static_cast<const Epetra_Map &>(owned)))
  {
  }

  void Transfer::fetch(const double *owned, double *listed) const
  {
    Epetra_Vector(View, importer->TargetMap(), listed)
        .Import(Epetra_Vector(View, importer->SourceMap(), const_cast<double *>(owned)), *importer,
                Insert);
  }

  Vector Transfer::fetch(const Vector &owned) const
  {
    Vector listed(listed_numbers);
    fetch(owned.data(), listed.data());
    return listed;
  }

  void Transfer::send(const double *listed, double *owned) const
  {
    Epetra_Vector(View, importer->SourceMap(), owned)
        .Export(Epetra_Vector(View, importer->TargetMap(), const_cast<double *>(listed)), *importer,
                Insert);
  }

  void Transfer::sum(const double *listed, double *owned) const
  {
    Epetra_Vector(View, importer->SourceMap(), owned)
        .Export(Epetra_Vector(View, importer->TargetMap(), const_cast<double *>(listed)), *importer,
                Add);
  }
} // namespace msxfem::la
